#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "mqtt/settings.hpp"

namespace busbar::mqtt {

/// Whether the topic is short and printable, and has no wildcard or leading `$`. A broker may
/// disconnect a client that publishes on any other topic.
bool is_plain_topic(std::string_view topic);

/// The levels of `<root>/<device>/<kind>/<name>`, which an index may follow.
struct RequestTopic {
    std::string device;
    std::string kind; ///< `command`, `request` or `marker`
    std::string name;
    std::optional<std::string> index;
};

/// The names of one bridge's topics.
class Topics {
public:
    Topics(const Settings& settings, std::string bridge);

    const std::string& bridge() const { return bridge_; }
    /// `busbar/plant`
    const std::string& root() const { return root_; }
    std::string status() const { return root_ + "/status"; }
    std::string info() const { return root_ + "/info"; }
    std::string health() const { return root_ + "/health"; }
    std::string event() const { return root_ + "/event"; }
    /// Matches the requests to the bridge itself.
    std::string query_filter() const { return root_ + "/request/+"; }
    std::string reply() const { return root_ + "/reply"; }
    /// A small retained message that tells Busbar which other retained messages a broker has.
    std::string marker(std::string_view device, std::string_view name) const {
        return of(device, "marker", name);
    }
    /// `busbar/plant/meter/info`, or with a name `busbar/plant/meter/state/live`. The device may
    /// come from a caller. If it is not a valid id, the topic has `-` in its place.
    std::string of(std::string_view device, std::string_view kind,
                   std::string_view name = {}) const;
    /// Matches every device's `kind/<name>`.
    std::string filter(std::string_view kind) const;
    std::optional<RequestTopic> parse(std::string_view topic) const;
    /// The last level of a topic that matches `query_filter`. It is empty for the topics that
    /// Busbar publishes for a device with the id `request`, which match too.
    std::optional<std::string> parse_query(std::string_view topic) const;

    /// False for a topic where a reply could be mistaken for a command, a state or discovery.
    bool may_respond_on(std::string_view topic) const;

private:
    std::string bridge_;
    std::string prefix_;
    std::string root_;
    std::string discovery_prefix_;
};

} // namespace busbar::mqtt
