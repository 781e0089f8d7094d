#pragma once

#include <optional>
#include <string>

#include "delivery/on_change.hpp"
#include "model/access.hpp"
#include "mqtt/client/client_settings.hpp"
#include "yaml/node.hpp"

namespace busbar::mqtt {

struct Settings {
    ClientSettings client; ///< An empty client id means `busbar-<name>`.

    std::string prefix = "busbar";
    int qos = 0; ///< For states only.
    bool retain = true;
    bool backlog = true;
    std::optional<delivery::OnChange> on_change;

    Access access = Access::operate;
    bool home_assistant = true;
    std::string discovery_prefix = "homeassistant";

    bool operator==(const Settings&) const = default;
};

/// Reads the `mqtt` section. A relative path starts at the folder of the config file.
Settings parse_settings(const yaml::Node& section);

} // namespace busbar::mqtt
