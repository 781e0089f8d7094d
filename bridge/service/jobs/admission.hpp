#pragma once

#include <memory>
#include <string>

#include "service/api.hpp"
#include "service/fleet/device.hpp"

namespace busbar::service {

/// A request that has passed every check that needs no traffic.
struct AdmittedCommand {
    std::shared_ptr<device::Adapter> adapter;
    std::shared_ptr<const Description> description; ///< Keeps `command` alive.
    const CommandInfo* command = nullptr;
    Json arguments; ///< Checked, without `confirm`, and with times in the device's zone.
    Access access = Access::read;
};

/// Checks the access, the arguments and the confirmation, or throws Error.
/// `device` is null if the request names none that exists.
AdmittedCommand admit(const CommandRequest& request, const Device* device);

/// Is the same for two requests that ask for the same, and does not show their arguments.
std::string fingerprint(const CommandRequest& request);

} // namespace busbar::service
