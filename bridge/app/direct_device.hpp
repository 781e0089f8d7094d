#pragma once

#include <functional>
#include <string>
#include <vector>

#include "app/commands/subcommand.hpp"
#include "device/session.hpp"
#include "scan/link_arguments.hpp"

namespace busbar::app {

/// How a subcommand reaches one device without a config.
struct BusArguments {
    std::string url;
    int baud = 9600;
    std::string format = "8N1";
    std::string timeout = "500ms";
    bool echo = false;
    bool rs485 = false;
    scan::LinkArguments link;

    /// The options for all members but the URL.
    std::vector<CliOption> options();
};

/// Opens the bus and runs `work` to its end. Throws Error (bad_argument) for a bad argument.
void run_on_device(const BusArguments& bus, int unit_id,
                   const std::function<Task<>(device::Session&)>& work);

/// Adds the `curl` command, with these options, that asks a running bridge for the route of a bus.
Error ask_the_bridge(const Error& port_in_use, std::string_view route, std::string_view options);

} // namespace busbar::app
