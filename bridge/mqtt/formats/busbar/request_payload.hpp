#pragma once

#include <optional>

#include "model/command.hpp"
#include "model/error.hpp"
#include "mqtt/client/message.hpp"
#include "mqtt/formats/busbar/topics.hpp"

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

/// The content of a message on a command or request topic.
struct RequestPayload {
    ReplyTo reply_to;
    Json arguments; ///< An object, or null if the payload is a bare value or cannot be read.
    std::optional<std::string> bare_value;
    std::optional<Timestamp> expires;
    std::optional<Error> refusal; ///< If set, the message must not be acted on.
};

RequestPayload read_payload(const ReceivedMessage& message, const Topics& topics);

/// The arguments that a bare value stands for. Throws Error (bad_argument) unless the command has
/// exactly one argument, or exactly one required argument.
Json bare_arguments(const CommandInfo& command, const std::string& value);

} // namespace busbar::mqtt
