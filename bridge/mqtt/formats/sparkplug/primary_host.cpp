#include "mqtt/formats/sparkplug/primary_host.hpp"

#include <utility>

#include "model/error.hpp"
#include "model/json.hpp"
#include "support/log.hpp"

namespace busbar::mqtt::sparkplug {

void PrimaryHost::on_state(const ReceivedMessage& message) {
    try {
        const Json state = Json::parse(message.payload);
        const bool online = state["online"].boolean();
        const std::int64_t timestamp = state["timestamp"].integer();
        // The will of an earlier connection of the host can arrive after its new birth.
        if (timestamp_ && timestamp < *timestamp_) {
            warn_once("its timestamp is older than that of an earlier STATE message");
            return;
        }
        timestamp_ = timestamp;
        if (std::exchange(online_, online) != online) {
            log::info("the primary host '{}' is {}", id_, online ? "online" : "offline");
        }
    } catch (const Error&) {
        warn_once(R"(it must be JSON such as {"online": true, "timestamp": 1773500966535})");
    }
}

void PrimaryHost::on_disconnected() {
    online_ = false;
    if (has_several_brokers_) {
        timestamp_.reset(); // The host gives each broker a timestamp of its own.
    }
}

void PrimaryHost::warn_once(const std::string& problem) {
    if (std::exchange(warned_of_, problem) != problem) {
        log::warning("ignored a STATE message of the primary host '{}': {}", id_, problem);
    }
}

} // namespace busbar::mqtt::sparkplug
