#pragma once

#include "mqtt/settings.hpp"

namespace busbar::mqtt {

/// Reads the key `sparkplug` of a destination.
SparkplugSettings parse_sparkplug(const yaml::Node& node);

} // namespace busbar::mqtt
