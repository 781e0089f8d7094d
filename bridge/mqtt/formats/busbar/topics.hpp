#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "mqtt/settings.hpp"

namespace busbar::mqtt {

/// Short, printable, and free of wildcards and a leading `$`: no broker drops a client for it.
bool is_plain_topic(std::string_view topic);

/// `<root>/<device>/<kind>/<name>`, taken apart.
struct RequestTopic {
    std::string device;
    std::string kind; ///< `command` or `request`
    std::string name;
};

/// The names of one bridge's topics.
class Topics {
public:
    Topics(const Settings& settings, std::string bridge);

    const std::string& bridge() const { return bridge_; }
    /// `busbar/plant`
    const std::string& root() const { return root_; }
    std::string status() const { return root_ + "/status"; }
    /// `busbar/plant/meter/info`. What a caller gave for a device may be no id: it becomes `-`.
    std::string of(std::string_view device, std::string_view kind) const;
    /// `busbar/plant/meter/state/live`
    std::string of(std::string_view device, std::string_view kind, std::string_view name) const;
    /// Matches every device's `kind/<name>`.
    std::string filter(std::string_view kind) const;
    std::optional<RequestTopic> parse(std::string_view topic) const;

    std::string discovery(std::string_view node) const;
    std::string home_assistant_status() const { return discovery_prefix_ + "/status"; }

    /// False for a topic where an answer would pass for a command, a state or discovery.
    bool may_respond_on(std::string_view topic) const;

private:
    std::string bridge_;
    std::string prefix_;
    std::string root_;
    std::string discovery_prefix_;
};

} // namespace busbar::mqtt
