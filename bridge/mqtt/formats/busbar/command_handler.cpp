#include "mqtt/formats/busbar/command_handler.hpp"

#include "support/log.hpp"

namespace busbar::mqtt {
namespace {

constexpr std::size_t most_retained_remembered = 4096;
constexpr auto progress_every = std::chrono::seconds(2);

/// A bare value can be read only by the command's descriptor.
Json arguments_of(const RequestPayload& payload, const RequestTopic& address,
                  const service::DevicePtr& device, const CommandInfo* command) {
    if (!payload.bare_value) {
        return payload.arguments;
    }
    if (command != nullptr) {
        return bare_arguments(*command, *payload.bare_value);
    }
    if (device && !device->description) {
        throw Error(ErrorCode::offline, address.device + " has not been identified yet");
    }
    throw Error(ErrorCode::not_found, device ? address.device + " has no command " + address.name
                                             : "there is no device " + address.device);
}

} // namespace

service::Caller caller(const Settings& settings) {
    return {.name = "mqtt", .channel = "mqtt", .access = settings.access};
}

void CommandHandler::handle(const RequestTopic& address, const ReceivedMessage& message,
                            Duration waited) {
    if (message.retained && !is_new_retained(message)) {
        return;
    }
    const auto payload = read_payload(message, topics_);
    const auto device = api_.device(address.device);
    const auto* command =
        device && device->description ? device->description->find_command(address.name) : nullptr;

    service::CommandRequest request{.caller = caller(settings_),
                                    .device = address.device,
                                    .command = address.name,
                                    .expires = payload.expires,
                                    .waited = waited,
                                    .refusal = payload.refusal};
    try {
        request.arguments = arguments_of(payload, address, device, command);
    } catch (const Error& error) {
        request.refusal = request.refusal.value_or(error);
    }
    if (const auto& id = payload.reply_to.id; !id.is_null() && !request.refusal) {
        request.idempotency_key = id.is_text() ? id.text() : id.dump();
    }
    const bool lengthy = command != nullptr && (command->procedure || command->bulk);
    api_.submit(std::move(request), reporter(payload.reply_to, lengthy));
}

/// The broker offers a retained message again with each connection; it is refused only once.
bool CommandHandler::is_new_retained(const ReceivedMessage& message) {
    const bool clearing = message.payload.empty() && !message.too_large;
    if (clearing || retained_seen_.size() == most_retained_remembered ||
        !retained_seen_.insert(std::hash<std::string>()(message.topic + '#' + message.payload))
             .second) {
        return false;
    }
    log::warning("ignored a retained command on {}; an empty retained message there clears it",
                 Json(message.topic).dump());
    return true;
}

service::Api::JobHandler CommandHandler::reporter(ReplyTo reply_to, bool with_progress) {
    const auto next_progress = std::make_shared<Instant>();
    return lifetime_.guard(
        [this, reply_to = std::move(reply_to), with_progress, next_progress](const Job& job) {
            if (job.finished()) {
                results_.send(job, reply_to);
            } else if (with_progress && SteadyClock::now() >= *next_progress) {
                *next_progress = SteadyClock::now() + progress_every;
                answers_.send_if_idle(topics_.of(job.device, "progress"),
                                      result_json(job, reply_to.id).set("result", Json()).dump());
            }
        });
}

} // namespace busbar::mqtt
