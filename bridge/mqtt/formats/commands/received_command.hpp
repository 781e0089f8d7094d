#pragma once

#include <optional>

#include "model/error.hpp"
#include "mqtt/client/message.hpp"
#include "service/state/views.hpp"

namespace busbar::mqtt {

/// A command as a format has read it from a message.
struct ReceivedCommand {
    std::string device;
    std::string name;
    Json arguments;
    std::optional<std::string> bare_value; ///< In the place of `arguments`.
    std::optional<std::string> index;      ///< The first argument, if the topic gives it.
    std::optional<Timestamp> expires;
    std::string idempotency_key;
    std::optional<Error> refusal; ///< If set, the command is audited and does not run.
};

/// A retained message never acts. A redelivered one acts only if an id keeps it from acting twice.
std::optional<Error> reason_not_to_act(const ReceivedMessage& message, bool has_id);

/// The arguments that a bare value stands for. Throws Error (bad_argument) unless the command has
/// exactly one argument, or exactly one required argument.
Json bare_arguments(const CommandInfo& command, const std::string& value);

/// Throws Error if the command has a bare value or an index that stands for no argument.
/// `device` may be null.
Json arguments_of(const ReceivedCommand& command, const service::DevicePtr& device);

/// Whether the command is valid and may not wait. Any thread may call it.
bool is_vital_command(const service::DevicePtr& device, const ReceivedCommand& command,
                      const ReceivedMessage& message);

} // namespace busbar::mqtt
