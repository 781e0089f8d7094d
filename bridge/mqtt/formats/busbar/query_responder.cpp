#include "mqtt/formats/busbar/query_responder.hpp"

#include <algorithm>
#include <iterator>

#include "mqtt/formats/busbar/result_chunker.hpp"
#include "mqtt/formats/commands/passwords.hpp"
#include "service/jobs/audit.hpp"
#include "service/jobs/passwords.hpp"

namespace busbar::mqtt {
namespace {

using namespace std::chrono_literals;

// The uplink may be slow and metered. docs/mqtt.md states these limits.
constexpr async::Rate query_rate(100, 200ms);
constexpr Duration longest_wait_for_turn = 5s;
constexpr std::size_t max_waiting_for_turn = 100;
/// So much of a reply counts as one more request.
constexpr std::size_t bytes_per_request = 20'000;
constexpr async::Rate refusal_rate(1000, 50ms);
constexpr std::size_t max_answer_bytes = 4 * ReplyQueue::megabyte;
/// Enough for the largest answer, and its copy on a response topic.
constexpr std::size_t queue_capacity = 10 * ReplyQueue::megabyte;
/// After so much JSON, the polls get a turn.
constexpr std::size_t bytes_per_step = 50'000;

/// A bare value stands for the first argument.
queries::Arguments query_arguments(const queries::Query& query, const RequestPayload& payload) {
    Json given = payload.arguments;
    if (const auto& bare = payload.bare_value) {
        if (query.arguments.empty()) {
            throw Error(ErrorCode::malformed, query.name + " has no arguments: send {}");
        }
        const bool is_json = bare->starts_with('"') || bare->starts_with('[');
        given.set(query.arguments.front(), is_json ? Json::parse(*bare) : Json(*bare));
    }
    queries::Arguments arguments = queries::Arguments::from_json(given);
    arguments.allow_only(query.arguments);
    return arguments;
}

} // namespace

QueryResponder::QueryResponder(const FormatContext& context, const Topics& topics)
    : context_(context), topics_(topics), replies_(context.sender, queue_capacity),
      dispatcher_(context.loop, query_rate, longest_wait_for_turn), refusals_(refusal_rate),
      finished_(context.loop) {}

void QueryResponder::handle(const std::string& name, const ReceivedMessage& message) {
    if (message.retained) {
        return;
    }
    RequestPayload payload = read_payload(message, topics_);
    payload.reply_to.reveal = take_reveal(payload.arguments);
    const std::string shown = service::safe_name(name);
    try {
        const queries::Query& query = queries::find_query(shown);
        require_valid(payload, context_.loop.wall_time());
        queries::Request request{context_.api, context_.caller(), query_arguments(query, payload)};
        ++in_progress_;
        context_.loop.spawn(serve(query, std::move(request), payload.reply_to));
    } catch (const Error& error) {
        refuse(shown, payload.reply_to, error);
    }
}

Task<> QueryResponder::stop() {
    dispatcher_.close();
    const auto idle = [this] { return in_progress_ == 0; };
    co_await finished_.until(idle);
}

Task<> QueryResponder::serve(const queries::Query& query, queries::Request request,
                             ReplyTo reply_to) {
    try {
        std::optional<async::Lock::Claim> turn;
        if (query.waits_for != queries::WaitsFor::bus) {
            async::Lock& lock =
                query.waits_for == queries::WaitsFor::database ? database_turn_ : memory_turn_;
            bool has_turn = false;
            if (lock.queued() < max_waiting_for_turn) {
                turn.emplace(lock);
                has_turn = co_await turn->wait(context_.loop.now() + longest_wait_for_turn);
            }
            if (!has_turn) {
                throw Error(ErrorCode::busy, "too many requests are waiting: ask again later");
            }
        }
        co_await respond(query, std::move(request), reply_to);
    } catch (const std::exception&) {
        refuse(query.name, reply_to, current_error());
    }
    --in_progress_;
    finished_.notify();
}

Task<> QueryResponder::respond(const queries::Query& query, queries::Request request,
                               ReplyTo reply_to) {
    const queries::Answer answer = co_await dispatcher_.answer(query, std::move(request));
    const std::vector<std::string> rows = co_await rows_of(answer);
    std::vector<Message> messages;
    for (const auto& [to, masked] : audiences(topics_.reply(), reply_to, answer.secret)) {
        const Json reply = reply_json(
            query.name, to, masked ? service::without_passwords(answer.members) : answer.members);
        for (std::string& payload : payloads(reply, answer.list, rows, to)) {
            std::ranges::move(reply_messages(topics_.reply(), to, std::move(payload)),
                              std::back_inserter(messages));
        }
    }
    send(std::move(messages));
}

Task<std::vector<std::string>> QueryResponder::rows_of(const queries::Answer& answer) {
    std::vector<std::string> rows;
    std::size_t bytes = 0;
    std::size_t pause_at = bytes_per_step;
    while (rows.size() < answer.rows) {
        bytes += rows.emplace_back(answer.row(rows.size()).dump()).size();
        if (bytes > max_answer_bytes) {
            throw Error(ErrorCode::too_large, "the reply would be larger than 4 MB: ask for less");
        }
        if (bytes >= pause_at) {
            pause_at = bytes + bytes_per_step;
            co_await context_.loop.sleep(1ms);
        }
    }
    co_return rows;
}

std::vector<std::string> QueryResponder::payloads(const Json& reply, const std::string& list,
                                                  const std::vector<std::string>& rows,
                                                  const ReplyTo& reply_to) const {
    ResultChunker chunker(reply, list,
                          replies_.payload_limit(reply_messages(topics_.reply(), reply_to, {})));
    for (const std::string& row : rows) {
        chunker.measure(row);
    }
    const std::vector<std::string>& items = list.empty() ? chunker.own_items() : rows;
    if (chunker.count() == 1) {
        return {chunker.whole(items)};
    }
    std::vector<std::string> parts;
    for (std::size_t part = 0; part < chunker.count(); ++part) {
        const auto [offset, count] = chunker.range(part);
        const auto first = items.begin() + static_cast<std::ptrdiff_t>(offset);
        parts.push_back(chunker.payload(part, {first, first + static_cast<std::ptrdiff_t>(count)}));
    }
    return parts;
}

void QueryResponder::send(std::vector<Message> messages) {
    if (!replies_.has_room_for(messages)) {
        throw Error(ErrorCode::busy, "earlier replies still wait for the broker: ask again later");
    }
    std::size_t bytes = 0;
    for (const Message& message : messages) {
        bytes += message.payload.size();
    }
    dispatcher_.charge(context_.caller(), bytes / bytes_per_request);
    replies_.send(std::move(messages), as_too_large_error);
}

void QueryResponder::refuse(const std::string& name, const ReplyTo& reply_to, const Error& error) {
    if (const Instant now = context_.loop.now(); refusals_.wait(now) == Duration::zero()) {
        refusals_.spend(now);
        replies_.send_refusal(reply_messages(topics_.reply(), reply_to,
                                             reply_json(name, reply_to, Json(), error).dump()));
    }
}

} // namespace busbar::mqtt
