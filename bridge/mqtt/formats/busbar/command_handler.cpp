#include "mqtt/formats/busbar/command_handler.hpp"

#include "support/log.hpp"

namespace busbar::mqtt {
namespace {

constexpr std::size_t max_retained_remembered = 4096;
constexpr auto progress_every = std::chrono::seconds(2);

/// A bare value has a meaning only if the command is known.
Json arguments_of(const RequestPayload& payload, const RequestTopic& topic,
                  const service::DevicePtr& device, const CommandInfo* command) {
    if (!payload.bare_value) {
        return payload.arguments;
    }
    if (command != nullptr) {
        return bare_arguments(*command, *payload.bare_value);
    }
    if (device && !device->description) {
        throw Error(ErrorCode::offline, topic.device + " has not been identified yet");
    }
    throw Error(ErrorCode::not_found, device ? topic.device + " has no command " + topic.name
                                             : "there is no device " + topic.device);
}

} // namespace

void CommandHandler::handle(const RequestTopic& topic, const ReceivedMessage& message) {
    const Duration waited = stalls_.possible_wait();
    if (message.retained && !is_new_retained(message)) {
        return;
    }
    const auto payload = read_payload(message, topics_);
    const auto device = context_.api.device(topic.device);
    const auto* command =
        device && device->description ? device->description->find_command(topic.name) : nullptr;

    service::CommandRequest request{.caller = context_.caller(),
                                    .device = topic.device,
                                    .command = topic.name,
                                    .expires = payload.expires,
                                    .waited = waited,
                                    .refusal = payload.refusal};
    try {
        request.arguments = arguments_of(payload, topic, device, command);
    } catch (const Error& error) {
        request.refusal = request.refusal.value_or(error);
    }
    if (const auto& id = payload.reply_to.id; !id.is_null() && !request.refusal) {
        request.idempotency_key = id.is_text() ? id.text() : id.dump();
    }
    const bool has_progress = command != nullptr && (command->procedure || command->bulk);
    context_.api.submit(std::move(request), job_handler(payload.reply_to, has_progress));
}

/// The broker sends a retained message again on each connection, but we refuse it only once.
bool CommandHandler::is_new_retained(const ReceivedMessage& message) {
    const bool clearing = message.payload.empty() && !message.too_large;
    if (clearing || retained_seen_.size() == max_retained_remembered ||
        !retained_seen_.insert(std::hash<std::string>()(message.topic + '#' + message.payload))
             .second) {
        return false;
    }
    log::warning("ignored a retained command on {}; to delete it, publish an empty retained "
                 "message on that topic",
                 Json(message.topic).dump());
    return true;
}

service::Api::JobHandler CommandHandler::job_handler(ReplyTo reply_to, bool with_progress) {
    const auto next_progress = std::make_shared<Instant>();
    return lifetime_.guard([this, reply_to = std::move(reply_to), with_progress,
                            next_progress](const Job& job) {
        if (job.finished()) {
            results_.send(job, reply_to);
        } else if (with_progress && context_.loop.now() >= *next_progress) {
            *next_progress = context_.loop.now() + progress_every;
            replies_.send_unless_busy(topics_.of(job.device, "progress"),
                                      result_json(job, reply_to.id).set("result", Json()).dump());
        }
    });
}

} // namespace busbar::mqtt
