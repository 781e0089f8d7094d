#include "mqtt/formats/busbar/result_publisher.hpp"

#include <algorithm>

#include "service/jobs/passwords.hpp"

namespace busbar::mqtt {
namespace {

constexpr std::size_t max_chunked_results = 32;
constexpr std::int64_t rows_per_fetch = 250;
constexpr int attempts_per_part = 3;

/// The job keeps its status. `result_error` says why its result is missing.
Json without_result(Json payload, std::string_view reason) {
    payload.set("result", Json()).add("result_error", reason);
    return payload;
}

Json without_large_result(Json payload) {
    return without_result(std::move(payload), "the result is larger than the broker allows");
}

bool carries_all_rows(const Job& job) {
    const auto& rows = job.result[job.rows_member];
    return job.rows == 0 || (rows.is_array() && std::cmp_equal(rows.items().size(), job.rows));
}

} // namespace

void ResultPublisher::send(const Job& job, const ReplyTo& reply_to, Options options) {
    for (const Audience& audience : audiences(topics_.of(job.device, "result"), reply_to,
                                              service::may_hold_password(job, api_))) {
        Job shown = job;
        if (audience.masked) {
            shown.result = service::without_passwords(job.result);
        }
        enqueue(shown, audience.reply_to, std::exchange(options, {}));
    }
}

void ResultPublisher::send_refusal(const Job& job, const ReplyTo& reply_to) {
    replies_.send_refusal(reply_messages(topics_.of(job.device, "result"), reply_to,
                                         result_json(job, reply_to.id).dump()));
}

void ResultPublisher::enqueue(const Job& job, const ReplyTo& reply_to, Options options) {
    auto whole = reply_messages(topics_.of(job.device, "result"), reply_to,
                                result_json(job, reply_to.id).dump());
    const std::size_t limit = replies_.payload_limit(whole);
    const bool divisible = job.rows > 0 || job.result.is_object() || job.result.is_array();
    if (!divisible || (whole.front().payload.size() <= limit && carries_all_rows(job))) {
        replies_.send(std::move(whole), without_large_result, std::move(options.done));
    } else if (chunked_.size() == max_chunked_results) {
        send_without_result(job, reply_to,
                            "too many large results are waiting: request this result again later",
                            std::move(options.done));
    } else {
        chunked_.push_back({job, reply_to, ResultChunker(job, reply_to.id, limit),
                            options.first_part - 1, attempts_per_part, std::move(options.done)});
        chunked_.back().job.result = Json();
        sender_.wake();
    }
}

bool ResultPublisher::send_next() {
    while (staged_.empty() && unacknowledged_ == 0 && !fetching_ && !set_aside_ &&
           !chunked_.empty()) {
        advance();
    }
    if (staged_.empty()) {
        return false;
    }
    auto message = std::move(staged_.front());
    staged_.pop_front();
    sender_.send(std::move(message));
    return true;
}

void ResultPublisher::advance() {
    auto& chunked = chunked_.front();
    auto& parts = chunked.parts;
    if (parts.measured() < chunked.job.rows) {
        const auto left = chunked.job.rows - parts.measured();
        fetch({parts.measured(), std::min(left, rows_per_fetch)}, [&parts](const auto& rows) {
            std::ranges::for_each(rows, [&parts](const auto& row) { parts.measure(row); });
        });
    } else if (chunked.next_part >= parts.count()) {
        if (chunked.done) {
            chunked.done();
        }
        chunked_.pop_front();
    } else if (chunked.attempts_left == 0) {
        give_up("the broker does not accept the result's parts");
    } else if (const auto range = parts.range(chunked.next_part); chunked.job.rows > 0) {
        fetch(range, [this](const auto& rows) { stage(rows); });
    } else {
        const auto first = parts.own_items().begin() + static_cast<std::ptrdiff_t>(range.offset);
        stage({first, first + static_cast<std::ptrdiff_t>(range.count)});
    }
}

void ResultPublisher::fetch(ResultChunker::ItemRange range,
                            std::function<void(const std::vector<std::string>&)> use) {
    fetching_ = true;
    store_.rows(chunked_.front().job.id, range.offset, range.count)
        .then(connection_.guard([this, range, use = std::move(use)](const auto& pending) {
            fetching_ = false;
            try {
                const auto rows = pending.get();
                if (std::cmp_less(rows.size(), range.count)) {
                    throw Error(ErrorCode::not_found, "the job's rows are no longer stored");
                }
                use(rows);
            } catch (const Error& error) {
                give_up(error.what());
            }
            sender_.wake();
        }));
}

void ResultPublisher::stage(const std::vector<std::string>& items) {
    auto& chunked = chunked_.front();
    const int attempts_before = chunked.attempts_left--;
    const auto failed = std::make_shared<bool>(false);
    for (auto& message : reply_messages(topics_.of(chunked.job.device, "result"), chunked.reply_to,
                                        chunked.parts.payload(chunked.next_part, items))) {
        message.done =
            connection_.guard([this, &chunked, failed, attempts_before](SendResult result) {
                *failed = *failed || result != SendResult::acknowledged;
                if (result == SendResult::deferred) {
                    chunked.attempts_left = attempts_per_part;
                } else if (result == SendResult::set_aside) {
                    chunked.attempts_left = attempts_before; // It was not sent.
                    set_aside_ = true;
                }
                if (--unacknowledged_ == 0 && !*failed) {
                    ++chunked.next_part;
                    chunked.attempts_left = attempts_per_part;
                }
            });
        ++unacknowledged_;
        staged_.push_back(std::move(message));
    }
}

void ResultPublisher::give_up(std::string_view reason) {
    send_without_result(chunked_.front().job, chunked_.front().reply_to, reason,
                        chunked_.front().done);
    chunked_.pop_front();
}

void ResultPublisher::send_without_result(const Job& job, const ReplyTo& reply_to,
                                          std::string_view reason, std::function<void()> done) {
    replies_.send(reply_messages(topics_.of(job.device, "result"), reply_to,
                                 without_result(result_json(job, reply_to.id), reason).dump()),
                  nullptr, std::move(done));
}

void ResultPublisher::on_disconnected() {
    connection_.renew();
    staged_.clear();
    unacknowledged_ = 0;
    fetching_ = false;
    set_aside_ = false;
}

} // namespace busbar::mqtt
