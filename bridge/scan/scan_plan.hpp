#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "scan/link_arguments.hpp"

namespace busbar::scan {

inline constexpr const char* default_unit_ids = "1-32";

/// The arguments as they were typed. Lists are separated by commas, and an empty list takes its
/// default.
struct PlanArguments {
    std::string url;
    std::string unit_ids;
    std::string bauds;
    std::string formats;
    std::string framings;
    std::string timeout;
    bool all = false; ///< Each empty list means all of its usual values.
    bool rs485 = false;
    LinkArguments link;
};

/// How the known models are delivered, and what they need.
struct KnownModels {
    /// The baud rate and the format, once for each model that is delivered with them.
    std::vector<std::pair<int, modbus::CharacterFormat>> factory_settings;
    std::vector<int> factory_unit_ids;
    Duration longest_gap{};
};

struct ScanPlan {
    std::vector<modbus::Endpoint> settings; ///< The most likely setting is first.
    std::vector<std::uint8_t> unit_ids;
    std::optional<Duration> timeout;
    Duration gap{};
    Duration connect_delay{};
    bool lenient = false;
    bool stops_at_first_find = false;
};

/// Sorts a list such as `1,5,10-20`. Throws Error (bad_argument), which has the argument's `name`.
std::vector<std::uint8_t> parse_unit_ids(std::string_view given, int lowest, std::string_view name);

/// Throws Error (bad_argument).
ScanPlan make_plan(const PlanArguments& arguments, const KnownModels& known);

/// `rtu:///dev/ttyUSB0 at 9600 8N1`
std::string describe(const modbus::Endpoint& setting);

} // namespace busbar::scan
