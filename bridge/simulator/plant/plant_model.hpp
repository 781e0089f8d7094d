#pragma once

#include <functional>
#include <string_view>

#include "model/time.hpp"

namespace busbar::simulator {

/// Gives a point's present value, in its public unit. For a boolean, anything but 0 is true; for
/// a choice it is the raw code.
using ValueGetter = std::function<double()>;

/// A piece of plant that moves with time, and knows quantities by their public point names.
class PlantModel {
public:
    virtual ~PlantModel() = default;

    virtual void advance(Duration elapsed) = 0;
    /// Empty if the name means nothing here. Valid for as long as the source is.
    virtual ValueGetter feed(std::string_view point) const = 0;
};

} // namespace busbar::simulator
