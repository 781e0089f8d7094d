#pragma once

#include <memory>
#include <string>

#include "service/api.hpp"
#include "service/fleet/device.hpp"

namespace busbar::service {

/// A request that has passed every check that needs no traffic.
struct AdmittedCommand {
    std::shared_ptr<device::Adapter> adapter;
    std::shared_ptr<const Description> description; ///< Keeps `info` alive.
    const CommandInfo* info = nullptr;
    Json arguments; ///< Checked, without `confirm`, and with times in the device's zone.
    Access access = Access::read;
    bool vital = false;
    bool changes_device = false;
};

/// Checks the access, the arguments and the confirmation, or throws Error.
/// `device` is null if the request names none that exists.
AdmittedCommand admit(const CommandRequest& request, const Device* device);

/// A hash that is equal for equal requests, and does not reveal their arguments.
std::string fingerprint(const CommandRequest& request);

} // namespace busbar::service
