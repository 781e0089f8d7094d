#include "mqtt/formats/busbar/command_handler.hpp"

#include "service/jobs/confirmation.hpp"
#include "support/log.hpp"

namespace busbar::mqtt {
namespace {

constexpr std::size_t max_retained_remembered = 4096;
constexpr auto progress_every = std::chrono::seconds(2);
/// A note under this key has a job's id in the place of a device, and holds its ReplyTo.
constexpr const char* caller_note = "mqtt_caller";

/// A silence up to the time between two probes is usual, and says nothing about the message.
std::optional<Duration> time_left_of(const ReceivedMessage& message, Duration silence) {
    if (!message.time_left) {
        return std::nullopt;
    }
    return *message.time_left -
           std::max(silence - delivery::Sender::probe_period, Duration::zero());
}

bool take_reveal(Json& arguments, const CommandInfo* command) {
    const bool is_argument = command == nullptr || std::ranges::count(command->arguments, "reveal",
                                                                      &ArgumentInfo::name) > 0;
    if (is_argument || !arguments["reveal"].is_bool()) {
        return false;
    }
    const bool reveal = arguments["reveal"].boolean();
    arguments.erase("reveal");
    return reveal;
}

Task<> follow_job(service::Api& api, std::string id, service::Api::JobHandler on_change,
                  std::function<void(ErrorCode)> on_error) {
    try {
        co_await api.follow(std::move(id), std::move(on_change));
    } catch (const Error& error) {
        on_error(error.code());
    }
}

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

bool is_vital_command(const service::DevicePtr& device, const RequestTopic& topic,
                      const ReceivedMessage& message, const Topics& topics) {
    const auto* command = service::command_of(device, topic.name);
    if (command == nullptr || !may_be_vital(*command)) {
        return false;
    }
    try {
        const auto payload = read_payload(message, topics);
        Json arguments = arguments_of(payload, topic, device, command);
        take_reveal(arguments, command);
        arguments = service::without_confirmation(*command, std::move(arguments));
        return !payload.refusal && is_vital(*command, checked_arguments(*command, arguments));
    } catch (const Error&) {
        return false;
    }
}

void CommandHandler::handle(const RequestTopic& topic, const ReceivedMessage& message) {
    if (message.retained && !is_new_retained(message)) {
        return;
    }
    auto payload = read_payload(message, topics_);
    const auto device = context_.api.device(topic.device);
    const auto* command = service::command_of(device, topic.name);

    payload.reply_to.reveal = take_reveal(payload.arguments, command);
    const Duration silence = context_.sender.silence();
    service::CommandRequest request{.caller = context_.caller(),
                                    .device = topic.device,
                                    .command = topic.name,
                                    .expires = payload.expires,
                                    .time_left = time_left_of(message, silence),
                                    .age = silence,
                                    .note_key = caller_note,
                                    .note = to_json(payload.reply_to),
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
    context_.api.submit(std::move(request), job_handler(payload.reply_to, has_progress, false));
}

void CommandHandler::resume_jobs() {
    constexpr auto retry_period = std::chrono::seconds(5);
    const auto resume = [this, retry_period](const store::Note& note) {
        const auto on_error =
            lifetime_.guard([this, retry_period, id = note.device](ErrorCode code) {
                followed_.erase(id);
                if (code == ErrorCode::not_found) {
                    forget_caller(id);
                } else {
                    resume_timer_.start(retry_period);
                }
            });
        context_.loop.spawn(follow_job(context_.api, note.device,
                                       job_handler(reply_to_from_json(note.value), false, true),
                                       on_error));
    };
    context_.store.notes(caller_note).then(lifetime_.guard([=, this](const auto& pending) {
        try {
            for (const store::Note& note : pending.get()) {
                if (followed_.insert(note.device).second) {
                    resume(note);
                }
            }
        } catch (const Error&) {
            resume_timer_.start(retry_period);
        }
    }));
}

void CommandHandler::forget_caller(const std::string& job) {
    followed_.erase(job);
    context_.store.commit({.notes = {{job, caller_note, Json()}}});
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

service::Api::JobHandler CommandHandler::job_handler(ReplyTo reply_to, bool with_progress,
                                                     bool is_noted) {
    struct Following {
        bool is_noted;
        Instant next_progress{};
    };
    const auto following = std::make_shared<Following>(Following{is_noted});
    return lifetime_.guard([this, reply_to = std::move(reply_to), with_progress,
                            following](const Job& job) {
        // A job that is refused on arrival has no state but the last, and no note.
        if (!job.finished() && !job.repeated && !std::exchange(following->is_noted, true)) {
            followed_.insert(job.id);
        }
        if (job.finished() && following->is_noted) {
            results_.send(job, reply_to, {.done = [this, id = job.id] { forget_caller(id); }});
        } else if (job.finished() && job.repeated) {
            results_.send(job, reply_to, {});
        } else if (job.finished()) {
            results_.send_refusal(job, reply_to);
        } else if (with_progress && context_.loop.now() >= following->next_progress) {
            following->next_progress = context_.loop.now() + progress_every;
            replies_.send_unless_busy(topics_.of(job.device, "progress"),
                                      result_json(job, reply_to.id).set("result", Json()).dump());
        }
    });
}

} // namespace busbar::mqtt
