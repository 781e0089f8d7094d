#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "scan/link_arguments.hpp"

namespace busbar::scan {

/// The arguments as they were typed. Lists are separated by commas, and an empty list takes its
/// default.
struct PlanArguments {
    std::string url;
    std::string unit_ids = "1-32";
    std::string bauds;
    std::string formats;
    std::string framings;
    std::string timeout;
    bool all = false; ///< Each empty list means all of its usual values.
    bool rs485 = false;
    LinkArguments link;
};

struct ScanPlan {
    std::vector<modbus::Endpoint> settings; ///< The most likely setting is first.
    std::vector<std::uint8_t> unit_ids;
    std::optional<Duration> timeout;
    Duration connect_delay{};
    bool lenient = false;
    bool stops_at_first_find = false;
};

/// Throws Error (bad_argument).
ScanPlan make_plan(const PlanArguments& arguments);

/// `rtu:///dev/ttyUSB0 at 9600 8N1`
std::string describe(const modbus::Endpoint& setting);

} // namespace busbar::scan
