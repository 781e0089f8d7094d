#pragma once

#include <optional>
#include <string>

#include "delivery/on_change.hpp"
#include "delivery/selection.hpp"
#include "model/access.hpp"
#include "mqtt/client/client_settings.hpp"
#include "support/names.hpp"
#include "yaml/node.hpp"

namespace busbar::mqtt {

/// The id of the destination that the section `mqtt` describes.
inline constexpr const char* main_destination = "mqtt";

enum class FormatKind { busbar, thingsboard, sparkplug };
inline constexpr Names<FormatKind, 3> format_names{{"busbar", "thingsboard", "sparkplug"}};

struct SparkplugSettings {
    std::string group;
    std::string node; ///< Empty for the bridge's name.
    std::string primary_host;

    bool operator==(const SparkplugSettings&) const = default;
};

struct Settings {
    std::string id = main_destination;
    ClientSettings client; ///< An empty client id is made from the bridge's name.
    FormatKind format = FormatKind::busbar;

    delivery::Selection selection;
    Duration every{};
    std::optional<double> max_rate; ///< In messages a second.

    std::string prefix = "busbar";
    int qos = 0; ///< For states only.
    bool retain = true;
    bool backlog = true;
    std::optional<delivery::OnChange> on_change;

    Access access = Access::operate;
    bool home_assistant = true;
    std::string discovery_prefix = "homeassistant";

    bool values = false; ///< Also one topic for each value.
    SparkplugSettings sparkplug;

    bool operator==(const Settings&) const = default;
};

/// Reads the `mqtt` section. A relative path starts at the folder of the config file.
Settings parse_settings(const yaml::Node& section);
/// Reads an entry of `destinations`, which has the same keys and more careful defaults.
Settings parse_destination(const yaml::Node& entry);

} // namespace busbar::mqtt
