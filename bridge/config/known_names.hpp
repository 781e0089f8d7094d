#pragma once

#include <map>
#include <string>
#include <vector>

#include "catalogue/catalogue.hpp"
#include "delivery/on_change.hpp"
#include "delivery/selection.hpp"
#include "service/settings.hpp"

/// Keys of the config that stand for something in a model: alarm codes, points and units. These
/// functions give each key the model's own spelling, and log a warning for a key that matches
/// nothing. A device without a model may turn out to be any model that Busbar can identify.
namespace busbar::config {

/// The `alarms` of a device's entry, by code. `a3` stands for `A03`.
std::map<std::string, std::string> match_alarm_codes(const yaml::Node& device,
                                                     const adapters::Catalogue& catalogue,
                                                     const std::string& model);

/// Throws FileError if a name in the section's `points` matches nothing, or no item matches.
void check_points(const yaml::Node& section, const delivery::Selection& selection,
                  const std::vector<service::DeviceSettings>& devices,
                  const adapters::Catalogue& catalogue);

/// `section` is the map from which `on_change.deadbands` was read.
void match_deadbands(const yaml::Node& section, const std::vector<service::DeviceSettings>& devices,
                     const adapters::Catalogue& catalogue, delivery::OnChange& on_change);

} // namespace busbar::config
