#pragma once

#include <variant>
#include <vector>

#include "catalogue/catalogue.hpp"
#include "mqtt/settings.hpp"
#include "service/settings.hpp"
#include "store/settings.hpp"
#include "webhook/settings.hpp"

/// The sections `mqtt` and `destinations`. The parsers throw FileError.
namespace busbar::config {

using DestinationSettings = std::variant<mqtt::Settings, webhook::Settings>;

const std::string& id_of(const DestinationSettings& destination);
store::Outbox outbox_of(const DestinationSettings& destination);

/// One entry of `destinations`.
DestinationSettings parse_destination(const yaml::Node& entry);
/// Checks the destinations against the devices and against each other, and gives the keys of their
/// deadbands the models' own spelling.
void match_destinations(const yaml::Node& root, std::vector<DestinationSettings>& destinations,
                        const std::vector<service::DeviceSettings>& devices,
                        const adapters::Catalogue& catalogue);

} // namespace busbar::config
