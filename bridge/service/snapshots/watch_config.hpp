#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/time.hpp"
#include "yaml/node.hpp"

namespace busbar::service {

/// A device's key `watch_settings`.
struct WatchConfig {
    Duration every{};
    std::vector<std::string> parameters; ///< `CODE` or `CODE:TYPE`. Empty for all.

    bool operator==(const WatchConfig&) const = default;
};

/// None for `off`.
std::optional<WatchConfig> parse_watch_config(const yaml::Node& node);

} // namespace busbar::service
