#pragma once

#include <vector>

#include "bus/settings.hpp"
#include "catalogue/catalogue.hpp"
#include "service/settings.hpp"

namespace busbar::config {

/// The `devices` section, with each device linked to its bus and to its model's adapter.
/// `buses` is the result of `bus_section`, or empty if that section has a mistake.
std::vector<service::DeviceSettings> parse_devices(const yaml::Node& section,
                                                   const yaml::Node& bus_section,
                                                   const std::vector<bus::Settings>& buses,
                                                   const adapters::Catalogue& catalogue);

} // namespace busbar::config
