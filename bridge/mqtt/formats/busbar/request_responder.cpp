#include "mqtt/formats/busbar/request_responder.hpp"

#include <algorithm>
#include <utility>

#include "support/text.hpp"

namespace busbar::mqtt {
namespace {

constexpr int max_requests_in_progress = 16;

struct RequestContext {
    service::Api& api;
    service::Caller caller;
    std::string device;
    Json arguments;
    std::size_t max_result_bytes; ///< What fits into the reply.
};

Task<RequestReply> answer_group(RequestContext request) {
    const auto reading =
        co_await request.api.read_group(request.device, request.arguments["group"].text());
    co_return RequestReply{.result = Json::parse(reading->json)};
}

Json events_result(const Json::Array& events, bool more) {
    return Json::object({{"events", events}, {"more", more}});
}

/// If one reply cannot hold all the events, it has those nearest to where the search began.
Task<RequestReply> answer_events(RequestContext request) {
    const auto& arguments = request.arguments;
    const auto id = [&](std::string_view name) {
        return arguments[name].is_null() ? std::nullopt : std::optional(arguments[name].integer());
    };
    const auto limit = static_cast<std::size_t>(arguments["limit"].integer());
    const EventQuery query{.device = arguments["all"].boolean() ? "" : request.device,
                           .after = id("after"),
                           .before = id("before"),
                           .limit = static_cast<int>(limit) + 1};
    auto events = co_await request.api.events(query);
    const bool newest = !query.after;
    if (newest) {
        std::ranges::reverse(events);
    }
    Json::Array kept;
    std::size_t bytes = events_result({}, false).dump().size();
    for (const auto& event : events) {
        auto json = to_json(event);
        bytes += json.dump().size() + 1;
        if (kept.size() == limit || (bytes > request.max_result_bytes && !kept.empty())) {
            break;
        }
        kept.push_back(std::move(json));
    }
    if (newest) {
        std::ranges::reverse(kept);
    }
    co_return RequestReply{.result = events_result(kept, kept.size() < events.size())};
}

Task<Job> job_of_device(RequestContext request) {
    auto job = co_await request.api.job(request.arguments["job"].text());
    if (job.device != request.device) {
        throw Error(ErrorCode::not_found, "that job does not belong to " + request.device);
    }
    if (job.access > request.caller.access) {
        throw Error(ErrorCode::forbidden,
                    "that job's command needs more access than mqtt.access gives");
    }
    co_return job;
}

Json job_status_json(const Job& job) {
    return to_json(job).set("result", Json());
}

Task<RequestReply> answer_job(RequestContext request) {
    const auto job = co_await job_of_device(request);
    co_return RequestReply{.result = job_status_json(job),
                           .job = job.finished() ? std::optional(job) : std::nullopt,
                           .first_part =
                               static_cast<std::size_t>(request.arguments["from_part"].integer()),
                           .reveal = request.arguments["reveal"].boolean()};
}

Task<RequestReply> answer_cancel(RequestContext request) {
    const auto job = co_await job_of_device(request);
    const auto cancelled = co_await request.api.cancel(job.id, request.caller);
    co_return RequestReply{.result = job_status_json(cancelled)};
}

struct RequestKind {
    CommandInfo info;
    Task<RequestReply> (*answer)(RequestContext);
};

ArgumentInfo count_argument(std::string name, int fallback, int maximum) {
    return {
        .name = std::move(name), .required = false, .fallback = fallback, .min = 1, .max = maximum};
}

ArgumentInfo flag_argument(std::string name) {
    return {.name = std::move(name),
            .type = ArgumentType::boolean,
            .required = false,
            .fallback = false};
}

const RequestKind& find_request_kind(const std::string& name) {
    static const ArgumentInfo job{.name = "job", .type = ArgumentType::text};
    static const std::vector<RequestKind> kinds{
        {{.name = "group", .arguments = {{.name = "group", .type = ArgumentType::text}}},
         answer_group},
        {{.name = "events",
          .arguments = {{.name = "after", .required = false},
                        {.name = "before", .required = false},
                        count_argument("limit", 100, 1000),
                        flag_argument("all")}},
         answer_events},
        {{.name = "job",
          .arguments = {job, count_argument("from_part", 1, 1'000'000), flag_argument("reveal")}},
         answer_job},
        {{.name = "cancel", .arguments = {job}}, answer_cancel}};

    std::vector<std::string> names;
    for (const auto& kind : kinds) {
        if (kind.info.name == name) {
            return kind;
        }
        names.push_back(kind.info.name);
    }
    throw Error(ErrorCode::not_found, "there is no such request" + text::suggestion(name, names));
}

Json checked_request_arguments(const RequestKind& kind, const RequestPayload& payload,
                               Timestamp now) {
    require_valid(payload, now);
    return checked_arguments(kind.info, payload.bare_value
                                            ? bare_arguments(kind.info, *payload.bare_value)
                                            : payload.arguments);
}

std::string reply_payload(const RequestTopic& topic, const ReplyTo& reply_to,
                          const RequestReply& answer) {
    return reply_json(topic.name, reply_to, answer.result, answer.error).dump();
}

} // namespace

void RequestResponder::handle(const RequestTopic& topic, const ReceivedMessage& message) {
    if (message.retained) {
        return;
    }
    const auto payload = read_payload(message, topics_);
    try {
        const auto& kind = find_request_kind(topic.name);
        RequestContext request{context_.api, context_.caller(), topic.device,
                               checked_request_arguments(kind, payload, context_.loop.wall_time()),
                               max_result_bytes(topic, payload.reply_to)};
        if (in_progress_ == max_requests_in_progress) {
            throw Error(ErrorCode::busy, "too many requests are waiting: ask again later");
        }
        ++in_progress_;
        context_.loop.spawn(serve(topic, payload.reply_to, kind.answer(std::move(request))));
    } catch (const Error& error) {
        reply(topic, payload.reply_to, {.error = error});
    }
}

std::size_t RequestResponder::max_result_bytes(const RequestTopic& topic,
                                               const ReplyTo& reply_to) const {
    const auto empty = reply_messages(topics_.of(topic.device, "reply"), reply_to,
                                      reply_payload(topic, reply_to, {}));
    const std::size_t limit = replies_.payload_limit(empty);
    return limit - std::min(limit, empty.front().payload.size());
}

Task<> RequestResponder::serve(RequestTopic topic, ReplyTo reply_to, Task<RequestReply> task) {
    RequestReply answer;
    try {
        answer = co_await std::move(task);
    } catch (const std::exception&) {
        answer.error = current_error();
    }
    --in_progress_;
    finished_.notify();
    reply(topic, reply_to, answer);
}

Task<> RequestResponder::wait_until_idle() {
    const auto idle = [this] { return in_progress_ == 0; };
    co_await finished_.until(idle);
}

void RequestResponder::reply(const RequestTopic& topic, const ReplyTo& reply_to,
                             const RequestReply& answer) {
    auto messages = reply_messages(topics_.of(topic.device, "reply"), reply_to,
                                   reply_payload(topic, reply_to, answer));
    if (answer.error) {
        replies_.send_refusal(std::move(messages));
    } else {
        replies_.send(std::move(messages), as_too_large_error);
    }
    if (answer.job) {
        ReplyTo result_to = reply_to;
        result_to.reveal = answer.reveal;
        results_.send(*answer.job, result_to, {.first_part = answer.first_part});
    }
}

} // namespace busbar::mqtt
