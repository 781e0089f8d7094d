#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>

#include "model/time.hpp"

namespace busbar::mqtt {

enum class SendResult {
    acknowledged,
    refused, ///< By the broker, which would refuse it again.
    lost,    ///< With the connection; it may have arrived.
};

/// One to publish.
struct Message {
    std::string topic;
    std::string payload;
    int qos = 1;
    bool retain = false;
    std::string correlation; ///< MQTT 5's correlation data.
    /// Called once, on the Asio thread. Not for QoS 0.
    std::function<void(SendResult)> done;
};

/// One that arrived.
struct ReceivedMessage {
    static constexpr std::size_t largest_payload = std::size_t{1024} * 1024;

    std::string topic;
    std::string payload;
    bool too_large = false; ///< Then the payload is left out.
    bool retained = false;
    bool redelivered = false;
    // MQTT 5 only:
    std::string response_topic;
    std::string correlation;
    std::optional<Timestamp> expires;
};

} // namespace busbar::mqtt
