#pragma once

#include <optional>

#include "mqtt/formats/busbar/topics.hpp"
#include "mqtt/formats/commands/received_command.hpp"

namespace busbar::mqtt {

/// Where a reply goes besides the device's own topic, and how the caller recognises the reply.
struct ReplyTo {
    Json id; ///< A text, a number or null. It is returned as `request_id`.
    std::string response_topic;
    std::string correlation;
    bool reveal = false; ///< The caller wants a possible password in the clear on the shared topic.
    bool response_topic_only = false;
};

/// For storing it with a job.
Json to_json(const ReplyTo& reply_to);
ReplyTo reply_to_from_json(const Json& json);

/// One message for `topic`, and one for the response topic if the caller gave one.
std::vector<Message> reply_messages(std::string topic, const ReplyTo& reply_to,
                                    std::string payload);

/// Who gets a result or a reply, and whether it must be without its passwords for them.
struct Audience {
    ReplyTo reply_to;
    bool masked = false;
};

/// Every subscriber sees `topic`, so a `secret` is masked there. The caller comes first.
std::vector<Audience> audiences(const std::string& topic, const ReplyTo& reply_to, bool secret);

/// The content of a message on a command or request topic.
struct RequestPayload {
    ReplyTo reply_to;
    Json arguments; ///< An object, or null if the payload is a bare value or cannot be read.
    std::optional<std::string> bare_value;
    std::optional<Timestamp> expires;
    std::optional<Error> refusal; ///< If set, the message must not be acted on.
};

RequestPayload read_payload(const ReceivedMessage& message, const Topics& topics);
/// Throws Error if the request is refused, or has expired.
void require_valid(const RequestPayload& payload, Timestamp now);

/// The payload of a `reply` topic.
Json reply_json(const std::string& request, const ReplyTo& reply_to, const Json& result,
                const std::optional<Error>& error = std::nullopt);
/// A ReplyQueue::Shortener for such a payload.
Json as_too_large_error(Json reply);

} // namespace busbar::mqtt
