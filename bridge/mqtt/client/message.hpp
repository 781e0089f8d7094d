#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "delivery/send_result.hpp"
#include "model/time.hpp"

namespace busbar::mqtt {

using delivery::SendId;
using delivery::SendResult;

/// A message to publish.
struct Message {
    std::string topic;
    std::string payload;
    int qos = 1;
    /// If it is 0, a `qos` above 0 asks for a probe in the place of the acknowledgement.
    int highest_qos = 2;
    bool retain = false;
    std::string correlation;    ///< The correlation data of MQTT 5.
    delivery::SendHandler done; ///< Optional.
};

struct ReceivedMessage {
    static constexpr std::size_t max_payload = std::size_t{1024} * 1024;

    std::string topic;
    std::string payload;
    bool too_large = false; ///< If true, the payload is left out.
    bool retained = false;
    bool redelivered = false;
    // Only MQTT 5 has the following members.
    std::string response_topic;
    std::string correlation;
    std::optional<Duration> time_left; ///< Until it expires, as of when the broker sent it.
};

} // namespace busbar::mqtt
