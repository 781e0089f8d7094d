#pragma once

#include <string>

#include "mqtt/formats/home_assistant/component.hpp"

namespace busbar::mqtt::home_assistant {

/// Makes Home Assistant's device-based discovery messages from descriptors. An empty device id
/// stands for the bridge.
class Discovery {
public:
    /// `access` is the most that a command over MQTT may do.
    Discovery(const Topics& topics, Access access) : topics_(topics), access_(access) {}

    std::string topic(const std::string& device) const;
    Json of_bridge() const;
    /// The device must have a description. Disabled entities are left out as far as needed to keep
    /// the message under 128 KB.
    Json of_device(const service::DeviceView& device) const;

private:
    std::string node(const std::string& device) const;
    std::vector<Component> entities(const service::DeviceView& device) const;
    Json components(const std::string& device, std::vector<Component> all) const;

    const Topics& topics_;
    Access access_;
};

/// `{key: platform}` for each component of a discovery message, which may be null.
Json platforms(const Json& discovery);
/// The message that makes Home Assistant remove these components, given as `platforms` does.
Json removing(const Json& discovery, const Json& lost);

} // namespace busbar::mqtt::home_assistant
