#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "mqtt/settings.hpp"

namespace busbar::mqtt::sparkplug {

/// The topics of one edge node.
class NodeTopics {
public:
    NodeTopics(const SparkplugSettings& settings, const std::string& bridge)
        : group_(settings.group), node_(settings.node.empty() ? bridge : settings.node),
          host_(settings.primary_host) {}

    /// `GROUP/NODE`, which is unique among all edge nodes.
    std::string descriptor() const { return group_ + '/' + node_; }
    /// `verb` is the type of the message, such as `NBIRTH` or `DDATA`.
    std::string of(std::string_view verb, std::string_view device = {}) const {
        std::string topic(root);
        topic.append(group_).append("/").append(verb).append("/").append(node_);
        return device.empty() ? topic : topic.append("/").append(device);
    }
    /// Empty if there is no primary host.
    std::string state() const { return host_.empty() ? "" : root + ("STATE/" + host_); }

    /// None unless it is a DCMD topic.
    std::optional<std::string> commanded_device(const std::string& topic) const {
        const std::string start = of("DCMD") + '/';
        return topic.starts_with(start) ? std::optional(topic.substr(start.size())) : std::nullopt;
    }

private:
    static constexpr const char* root = "spBv1.0/";

    std::string group_;
    std::string node_;
    std::string host_;
};

} // namespace busbar::mqtt::sparkplug
