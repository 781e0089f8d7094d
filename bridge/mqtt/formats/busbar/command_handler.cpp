#include "mqtt/formats/busbar/command_handler.hpp"

#include "mqtt/formats/commands/passwords.hpp"

namespace busbar::mqtt {
namespace {

constexpr auto progress_every = std::chrono::seconds(2);
/// A note under this key has a job's id in the place of a device, and holds its ReplyTo.
constexpr const char* caller_note = "mqtt_caller";

Task<> follow_job(service::Api& api, std::string id, service::Api::JobHandler on_change,
                  std::function<void(ErrorCode)> on_error) {
    try {
        co_await api.follow(std::move(id), std::move(on_change));
    } catch (const Error& error) {
        on_error(error.code());
    }
}

/// Moves `reveal` from the arguments to the payload's ReplyTo.
ReceivedCommand command_in(RequestPayload& payload, const RequestTopic& topic,
                           const CommandInfo* info) {
    payload.reply_to.reveal = take_reveal(payload.arguments, info);
    ReceivedCommand command{.device = topic.device,
                            .name = topic.name,
                            .arguments = payload.arguments,
                            .bare_value = payload.bare_value,
                            .index = topic.index,
                            .expires = payload.expires,
                            .refusal = payload.refusal};
    if (const auto& id = payload.reply_to.id; !id.is_null()) {
        command.idempotency_key = id.is_text() ? id.text() : id.dump();
    }
    return command;
}

} // namespace

bool is_vital_command(const service::DevicePtr& device, const RequestTopic& topic,
                      const ReceivedMessage& message, const Topics& topics) {
    const auto* info = service::command_of(device, topic.name);
    if (info == nullptr || !may_be_vital(*info)) {
        return false;
    }
    auto payload = read_payload(message, topics);
    return is_vital_command(device, command_in(payload, topic, info), message);
}

void CommandHandler::handle(const RequestTopic& topic, const ReceivedMessage& message) {
    if (gate_.ignores(message)) {
        return;
    }
    auto payload = read_payload(message, topics_);
    const auto device = context_.api.device(topic.device);
    const auto* info = service::command_of(device, topic.name);

    auto request = gate_.request_for(command_in(payload, topic, info), message);
    request.note_key = context_.note_key(caller_note);
    request.note = to_json(payload.reply_to);
    const bool has_progress = info != nullptr && (info->procedure || info->bulk);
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
    context_.store.notes(context_.note_key(caller_note))
        .then(lifetime_.guard([=, this](const auto& pending) {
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
    context_.store.commit({.notes = {{job, context_.note_key(caller_note), Json()}}});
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
