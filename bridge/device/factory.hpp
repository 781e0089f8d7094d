#pragma once

#include <functional>
#include <memory>
#include <string>

#include "device/adapter.hpp"

namespace busbar::device {

/// Makes adapters for one model with one set of options.
using AdapterFactory = std::function<std::unique_ptr<Adapter>()>;

struct Recognised {
    Identity identity;
    AdapterFactory make_adapter; ///< Empty if the model is unknown.
    std::string evidence;        ///< What the device answered, in words.
};

/// Finds out, by reads alone, what a device is. Throws as Session does if there is no answer.
using Recogniser = std::function<Task<Recognised>(Session&)>;

} // namespace busbar::device
