#pragma once

#include <vector>

#include "model/event.hpp"
#include "model/job.hpp"
#include "mqtt/client/message.hpp"

/// ThingsBoard's gateway API, which docs/thingsboard.md describes.
namespace busbar::mqtt::thingsboard {

constexpr const char* rpc_topic = "v1/gateway/rpc";

/// Each message has QoS 1, because ThingsBoard takes a gateway's message with QoS 0 as malformed.
struct Outgoing {
    Message message;
    std::size_t data_points = 0; ///< ThingsBoard counts each key of telemetry and attributes.
    bool of_gateway = false;     ///< The gateway's own messages have their own rate limits.
};

/// The most that one message may hold.
struct MessageLimits {
    std::size_t bytes = 0;
    std::size_t data_points = 0;
};

/// `model` is empty if it is not known.
Outgoing connect_message(const std::string& device, const std::string& model);
Outgoing disconnect_message(const std::string& device);
Outgoing attributes_message(const std::string& device, const Json& attributes);

/// The known values of a reading, in as many messages as the limits demand. There may be none.
std::vector<Outgoing> telemetry_messages(const std::string& device, Timestamp time,
                                         const Json& values, MessageLimits limits);
/// An empty `device` stands for the gateway itself.
Outgoing event_message(const std::string& device, Timestamp time, const Event& event,
                       MessageLimits limits);
Outgoing reply_message(const std::string& device, const Json& rpc_id, const Job& job,
                       MessageLimits limits);

} // namespace busbar::mqtt::thingsboard
