#include "mqtt/formats/commands/command_gate.hpp"

#include "support/log.hpp"

namespace busbar::mqtt {
namespace {

constexpr std::size_t max_retained_remembered = 4096;

/// A silence up to the time between two probes is usual, and says nothing about the message.
std::optional<Duration> time_left_of(const ReceivedMessage& message, Duration silence) {
    if (!message.time_left) {
        return std::nullopt;
    }
    return *message.time_left -
           std::max(silence - delivery::Sender::probe_period, Duration::zero());
}

} // namespace

bool CommandGate::ignores(const ReceivedMessage& message) {
    if (!message.retained) {
        return false;
    }
    const bool clearing = message.payload.empty() && !message.too_large;
    if (clearing || retained_seen_.size() == max_retained_remembered ||
        !retained_seen_.insert(std::hash<std::string>()(message.topic + '#' + message.payload))
             .second) {
        return true;
    }
    log::warning("ignored a retained command on {}; to delete it, publish an empty retained "
                 "message on that topic",
                 Json(message.topic).dump());
    return false;
}

service::CommandRequest CommandGate::request_for(const ReceivedCommand& command,
                                                 const ReceivedMessage& message) const {
    const Duration silence = context_.sender.silence();
    service::CommandRequest request{.caller = context_.caller(),
                                    .device = command.device,
                                    .command = command.name,
                                    .expires = command.expires,
                                    .time_left = time_left_of(message, silence),
                                    .age = silence,
                                    .refusal = command.refusal};
    if (auto error = reason_not_to_act(message, !command.idempotency_key.empty())) {
        request.refusal = std::move(error);
    }
    try {
        request.arguments = arguments_of(command, context_.api.device(command.device));
    } catch (const Error& error) {
        request.refusal = request.refusal.value_or(error);
    }
    if (!request.refusal) {
        request.idempotency_key = command.idempotency_key;
    }
    return request;
}

} // namespace busbar::mqtt
