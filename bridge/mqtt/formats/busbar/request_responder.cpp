#include "mqtt/formats/busbar/request_responder.hpp"

#include <algorithm>
#include <utility>

#include "mqtt/formats/busbar/command_handler.hpp"
#include "support/text.hpp"

namespace busbar::mqtt {
namespace {

constexpr int most_in_progress = 16;

struct RequestContext {
    service::Api& api;
    service::Caller caller;
    std::string device;
    Json arguments;
};

using RequestReply = RequestResponder::RequestReply;

Task<RequestReply> read_group(RequestContext question) {
    const auto reading =
        co_await question.api.read_group(question.device, question.arguments["group"].text());
    co_return RequestReply{.result = Json::parse(reading->json)};
}

/// Keeps the events nearest to where the reading began, as many as one answer holds.
Task<RequestReply> read_events(RequestContext question) {
    const auto& arguments = question.arguments;
    const auto id = [&](std::string_view name) {
        return arguments[name].is_null() ? std::nullopt : std::optional(arguments[name].integer());
    };
    const auto limit = static_cast<std::size_t>(arguments["limit"].integer());
    const EventQuery query{.device = arguments["all"].boolean() ? "" : question.device,
                           .after = id("after"),
                           .before = id("before"),
                           .limit = static_cast<int>(limit) + 1};
    auto events = co_await question.api.events(query);
    const bool newest = !id("after");
    if (newest) {
        std::ranges::reverse(events);
    }
    Json::Array kept;
    std::size_t bytes = 0;
    for (const auto& event : events) {
        auto json = to_json(event);
        bytes += json.dump().size() + 1;
        if (kept.size() == limit || (bytes > largest_answer && !kept.empty())) {
            break;
        }
        kept.push_back(std::move(json));
    }
    if (newest) {
        std::ranges::reverse(kept);
    }
    co_return RequestReply{
        .result = Json::object({{"events", kept}, {"more", kept.size() < events.size()}})};
}

Task<Job> job_of_device(RequestContext question) {
    auto job = co_await question.api.job(question.arguments["job"].text());
    if (job.device != question.device) {
        throw Error(ErrorCode::not_found, "that job is not one of " + question.device);
    }
    if (job.access > question.caller.access) {
        throw Error(ErrorCode::forbidden, "that job's command is beyond mqtt.access");
    }
    co_return job;
}

Json without_result(const Job& job) {
    return to_json(job).set("result", Json());
}

Task<RequestReply> read_job(RequestContext question) {
    const auto job = co_await job_of_device(question);
    co_return RequestReply{.result = without_result(job),
                           .job = job.finished() ? std::optional(job) : std::nullopt,
                           .first_part =
                               static_cast<std::size_t>(question.arguments["from_part"].integer())};
}

Task<RequestReply> cancel_job(RequestContext question) {
    const auto job = co_await job_of_device(question);
    const auto cancelled = co_await question.api.cancel(job.id, question.caller);
    co_return RequestReply{.result = without_result(cancelled)};
}

struct RequestKind {
    CommandInfo info;
    Task<RequestReply> (*answer)(RequestContext);
};

ArgumentInfo count(std::string name, int fallback, int most) {
    return {
        .name = std::move(name), .required = false, .fallback = fallback, .min = 1, .max = most};
}

const RequestKind& kind_named(const std::string& name) {
    static const ArgumentInfo job{.name = "job", .type = ArgumentType::text};
    static const std::vector<RequestKind> kinds{
        {{.name = "group", .arguments = {{.name = "group", .type = ArgumentType::text}}},
         read_group},
        {{.name = "events",
          .arguments = {{.name = "after", .required = false},
                        {.name = "before", .required = false},
                        count("limit", 100, 1000),
                        {.name = "all",
                         .type = ArgumentType::boolean,
                         .required = false,
                         .fallback = false}}},
         read_events},
        {{.name = "job", .arguments = {job, count("from_part", 1, 1'000'000)}}, read_job},
        {{.name = "cancel", .arguments = {job}}, cancel_job}};

    std::vector<std::string> names;
    for (const auto& kind : kinds) {
        if (kind.info.name == name) {
            return kind;
        }
        names.push_back(kind.info.name);
    }
    throw Error(ErrorCode::not_found, "there is no such request" + text::suggestion(name, names));
}

Json checked(const RequestKind& kind, const RequestPayload& payload) {
    if (payload.refusal) {
        throw Error(*payload.refusal);
    }
    if (payload.expires && *payload.expires < timestamp_now()) {
        throw Error(ErrorCode::expired, "the request has expired");
    }
    return checked_arguments(kind.info, payload.bare_value
                                            ? bare_arguments(kind.info, *payload.bare_value)
                                            : payload.arguments);
}

} // namespace

RequestResponder::RequestResponder(async::EventLoop loop, const Settings& settings,
                                   const Topics& topics, service::Api& api, ReplyQueue& answers,
                                   ResultPublisher& results)
    : loop_(loop), settings_(settings), topics_(topics), api_(api), answers_(answers),
      results_(results) {}

void RequestResponder::handle(const RequestTopic& address, const ReceivedMessage& message) {
    if (message.retained) {
        return;
    }
    const auto payload = read_payload(message, topics_);
    try {
        const auto& kind = kind_named(address.name);
        RequestContext question{api_, caller(settings_), address.device, checked(kind, payload)};
        if (in_progress_ == most_in_progress) {
            throw Error(ErrorCode::busy, "too many requests are waiting: ask again later");
        }
        ++in_progress_;
        loop_.spawn(serve(address, payload.reply_to, kind.answer(std::move(question))));
    } catch (const Error& error) {
        reply(address, payload.reply_to, {.error = error});
    }
}

Task<> RequestResponder::serve(RequestTopic address, ReplyTo reply_to, Task<RequestReply> answer) {
    RequestReply outcome;
    try {
        outcome = co_await std::move(answer);
    } catch (const std::exception&) {
        outcome.error = current_error();
    }
    --in_progress_;
    reply(address, reply_to, outcome);
}

void RequestResponder::reply(const RequestTopic& address, const ReplyTo& reply_to,
                             const RequestReply& outcome) {
    Json error;
    if (outcome.error) {
        error.add("code", to_string(outcome.error->code())).add("message", outcome.error->what());
    }
    const auto json = Json::object({{"request", address.name},
                                    {"request_id", reply_to.id},
                                    {"result", outcome.result},
                                    {"error", error}});
    answers_.send(topics_.of(address.device, "reply"), reply_to, json.dump());
    if (outcome.job) {
        results_.send(*outcome.job, reply_to, outcome.first_part);
    }
}

} // namespace busbar::mqtt
