#pragma once

#include <string>
#include <vector>

#include "bus/settings.hpp"
#include "modbus/link.hpp"

/// The link of a subcommand that reaches devices without a config.
namespace busbar::scan {

/// The command line's counterparts of the bus keys with the same names.
struct LinkArguments {
    std::string connect_delay = "0s";
    bool lenient = false;
    std::vector<std::string> allow;
};

/// Throws Error (bad_argument).
bus::Settings settings_for(const std::string& url, const LinkArguments& given);

/// Gives a converter that dials in the time for its next attempt. Throws Error (offline).
Task<> open_patiently(modbus::Link& link, const modbus::Endpoint& endpoint);

} // namespace busbar::scan
