#pragma once

#include <memory>

#include "service/fleet/device.hpp"

namespace busbar::service {

/// Sets the mark if there is none, so that no entry made after `online` is taken for an old one.
/// Only before the device is first online, when no procedure can be running. Does not throw.
Task<> mark_log(Device& device);

/// Turns the new entries of the device's own log into events, once each, until it retires.
Task<> follow_log(std::shared_ptr<Device> device);

} // namespace busbar::service
