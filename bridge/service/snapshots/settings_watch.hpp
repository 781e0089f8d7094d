#pragma once

#include <memory>
#include <string>

#include "service/fleet/device.hpp"

namespace busbar::service {

/// Why `watch_settings` cannot work on this model with these settings. Empty if it can.
std::string settings_watch_problem(const DeviceSettings& settings, const Description& model);
/// Why the model cannot watch this item of `parameters`. Empty if it can.
std::string watched_parameter_problem(const device::Adapter& adapter, const std::string& item);

/// Takes snapshots of the device's parameters, until the device is retired or `watch_settings` is
/// turned off. Returns at once if it is already running for the device.
Task<> watch_settings(std::shared_ptr<Device> device);

} // namespace busbar::service
