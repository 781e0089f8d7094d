#include "mqtt/formats/commands/received_command.hpp"

#include <algorithm>

#include "service/jobs/confirmation.hpp"
#include "support/text.hpp"

namespace busbar::mqtt {
namespace {

const ArgumentInfo& sole_argument(const CommandInfo& command) {
    const auto& all = command.arguments;
    if (all.size() == 1) {
        return all.front();
    }
    if (std::ranges::count(all, true, &ArgumentInfo::required) == 1) {
        return *std::ranges::find(all, true, &ArgumentInfo::required);
    }
    throw Error(ErrorCode::bad_argument,
                command.name + (all.empty() ? " has no arguments: send {}"
                                            : " takes its arguments as a JSON object"));
}

/// A value of the wrong type stays text, so that the command's own check refuses it.
Json typed_value(ArgumentType type, const std::string& value) {
    const auto word = text::lower(value);
    if (type == ArgumentType::boolean && (word == "true" || word == "on" || word == "1")) {
        return true;
    }
    if (type == ArgumentType::boolean && (word == "false" || word == "off" || word == "0")) {
        return false;
    }
    if (value.starts_with('"') || value.starts_with('[')) {
        return Json::parse(value);
    }
    const bool numeric =
        type == ArgumentType::integer || type == ArgumentType::number || type == ArgumentType::any;
    const auto number = numeric ? Decimal::parse(value) : std::nullopt;
    return number ? Json(*number) : Json(value);
}

/// The index selects one of several remotes, steps or setpoints. The payload has the rest.
Json indexed_arguments(CommandInfo command, const std::string& index,
                       const ReceivedCommand& received) {
    auto& rest = command.arguments;
    if (rest.empty() || !rest.front().required || rest.front().type != ArgumentType::integer) {
        throw Error(ErrorCode::bad_argument, command.name + " takes no index in its topic");
    }
    const std::string name = rest.front().name;
    const Json number = typed_value(ArgumentType::integer, text::repair_utf8(index));
    rest.erase(rest.begin());
    command.name += " with an index";
    Json arguments =
        received.bare_value ? bare_arguments(command, *received.bare_value) : received.arguments;
    if (const Json* given = arguments.find(name); given != nullptr && *given != number) {
        throw Error(ErrorCode::bad_argument,
                    "the topic and the payload give different values for '" + name + "'");
    }
    arguments.set(name, number);
    return arguments;
}

} // namespace

std::optional<Error> reason_not_to_act(const ReceivedMessage& message, bool has_id) {
    if (message.retained) {
        return Error(ErrorCode::expired,
                     "a retained message is never run: publish it without the retain flag");
    }
    if (message.redelivered && !has_id) {
        return Error(ErrorCode::expired,
                     "the broker sent this message again, and the command might run twice");
    }
    return std::nullopt;
}

Json bare_arguments(const CommandInfo& command, const std::string& value) {
    const auto& argument = sole_argument(command);
    return Json::object({{argument.name, typed_value(argument.type, value)}});
}

Json arguments_of(const ReceivedCommand& command, const service::DevicePtr& device) {
    if (!command.bare_value && !command.index) {
        return command.arguments;
    }
    if (const auto* info = service::command_of(device, command.name)) {
        return command.index ? indexed_arguments(*info, *command.index, command)
                             : bare_arguments(*info, *command.bare_value);
    }
    if (device && !device->description) {
        throw Error(ErrorCode::offline, command.device + " has not been identified yet");
    }
    throw Error(ErrorCode::not_found, device ? command.device + " has no command " + command.name
                                             : "there is no device " + command.device);
}

bool is_vital_command(const service::DevicePtr& device, const ReceivedCommand& command,
                      const ReceivedMessage& message) {
    const auto* info = service::command_of(device, command.name);
    if (info == nullptr || !may_be_vital(*info) || command.refusal ||
        reason_not_to_act(message, !command.idempotency_key.empty())) {
        return false;
    }
    try {
        const Json arguments = service::without_confirmation(*info, arguments_of(command, device));
        return is_vital(*info, checked_arguments(*info, arguments));
    } catch (const Error&) {
        return false;
    }
}

} // namespace busbar::mqtt
