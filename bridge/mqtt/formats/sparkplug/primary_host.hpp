#pragma once

#include <optional>
#include <string>

#include "mqtt/client/message.hpp"

namespace busbar::mqtt::sparkplug {

/// What the STATE messages say about the host application that must not miss any data.
class PrimaryHost {
public:
    /// With an empty id there is no primary host to wait for.
    PrimaryHost(std::string id, bool has_several_brokers)
        : id_(std::move(id)), has_several_brokers_(has_several_brokers) {}

    bool is_awaited() const { return !id_.empty() && !online_; }
    void on_state(const ReceivedMessage& message);
    /// The next connection must show again that the host is online.
    void on_disconnected();

private:
    void warn_once(const std::string& problem);

    std::string id_;
    bool has_several_brokers_;
    bool online_ = false;
    std::optional<std::int64_t> timestamp_; ///< Of the latest valid STATE.
    std::string warned_of_;
};

} // namespace busbar::mqtt::sparkplug
