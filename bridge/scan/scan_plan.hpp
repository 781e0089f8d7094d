#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <vector>

#include "modbus/endpoint.hpp"

namespace busbar::scan {

/// The command line's words. Lists are separated by commas, and an empty one takes its default.
struct Choices {
    std::string url;
    std::string units = "1-32";
    std::string bauds;
    std::string formats;
    std::string framings;
    std::string timeout;
    bool all = false; ///< Every usual setting, for each list that is empty.
    bool rs485 = false;
};

struct Plan {
    std::vector<modbus::Endpoint> settings; ///< The likeliest first.
    std::vector<std::uint8_t> units;
    /// A MICRA-E takes up to 100 ms.
    Duration timeout = std::chrono::milliseconds(130);
    bool stops_at_first_find = false;
};

/// Throws Error (bad_argument).
Plan make_plan(const Choices& choices);

/// `rtu:///dev/ttyUSB0 at 9600 8N1`
std::string describe(const modbus::Endpoint& setting);

} // namespace busbar::scan
