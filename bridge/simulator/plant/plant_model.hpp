#pragma once

#include <functional>
#include <string_view>

#include "model/time.hpp"

namespace busbar::simulator {

/// Returns a point's current value, in its public unit. For a boolean, any number but 0 is true.
/// For a choice, the number is the raw code.
using ValueGetter = std::function<double()>;

/// A simulated part of a plant. It changes with time, and provides quantities by their public point
/// names.
class PlantModel {
public:
    virtual ~PlantModel() = default;

    virtual void advance(Duration elapsed) = 0;
    /// Empty for an unknown name. The getter is valid for as long as the model exists.
    virtual ValueGetter getter(std::string_view point) const = 0;
};

} // namespace busbar::simulator
