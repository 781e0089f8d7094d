#pragma once

#include <set>
#include <string>
#include <vector>

#include "model/event.hpp"
#include "model/point.hpp"
#include "yaml/node.hpp"

namespace busbar::delivery {

/// The part of the plant that a destination gets. An empty list selects everything.
struct Selection {
    std::set<std::string> devices;
    std::vector<std::string> points; ///< Names, patterns such as `voltage_*`, and `featured`.

    bool has_device(const std::string& id) const { return devices.empty() || devices.contains(id); }
    bool has_point(const PointInfo& point) const;
    /// The problem of a config may name any device, so only a selection of all devices gets it.
    std::string shown_problem(const std::string& config_problem) const;
    /// An event that the destination gets, without what it tells of other devices.
    Event shown(Event event) const;
    bool operator==(const Selection&) const = default;
};

// The values of the keys that all kinds of destination have. They throw FileError.
std::set<std::string> parse_devices(const yaml::Node& list);
/// In messages a second.
double parse_max_rate(const yaml::Node& rate);

} // namespace busbar::delivery
