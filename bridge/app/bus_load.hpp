#pragma once

#include <string>
#include <vector>

#include "bus/arbiter.hpp"
#include "service/settings.hpp"

namespace busbar::app {

/// Above this share of a line, the units' reply times are likely to fill the rest.
inline constexpr double high_load = 0.7;

/// A polled group, and the requests that read it.
struct PlannedPoll {
    std::string group;
    std::size_t points = 0;
    Duration every{};
    std::vector<modbus::Pdu> requests;
};

/// Empty for a device that has no model yet.
std::vector<PlannedPoll> planned_polls(const service::DeviceSettings& device,
                                       const bus::Settings& bus);

/// What the polls ask of one bus.
struct BusLoad {
    double share_of_time = 0;
    double requests_per_second = 0;
    bool continuous = false; ///< A group is polled as fast as the bus allows.
    bool incomplete = false; ///< A device has no model yet.
};

/// Of those `devices` that are on this bus.
BusLoad expected_load(const bus::Settings& bus,
                      const std::vector<service::DeviceSettings>& devices);

} // namespace busbar::app
