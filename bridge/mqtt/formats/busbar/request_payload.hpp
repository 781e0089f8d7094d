#pragma once

#include <optional>

#include "model/command.hpp"
#include "model/error.hpp"
#include "mqtt/client/message.hpp"
#include "mqtt/formats/busbar/topics.hpp"

namespace busbar::mqtt {

/// Where an answer goes beside the device's own topic, and how its reply_to knows it.
struct ReplyTo {
    Json id; ///< Text, a number or null: comes back as `request_id`.
    std::string response_topic;
    std::string correlation;
};

/// What a message on a command or request topic says.
struct RequestPayload {
    ReplyTo reply_to;
    Json arguments; ///< An object; null for a bare value, or if it cannot be read.
    std::optional<std::string> bare_value;
    std::optional<Timestamp> expires;
    std::optional<Error> refusal; ///< Why it must not act.
};

RequestPayload read_payload(const ReceivedMessage& message, const Topics& topics);

/// The arguments that a bare value stands for. Throws Error (bad_argument) unless the command has
/// one argument, or one that is required.
Json bare_arguments(const CommandInfo& command, const std::string& value);

} // namespace busbar::mqtt
