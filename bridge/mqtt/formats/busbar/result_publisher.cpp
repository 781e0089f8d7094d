#include "mqtt/formats/busbar/result_publisher.hpp"

#include <algorithm>

namespace busbar::mqtt {
namespace {

constexpr std::size_t most_transfers = 32;
constexpr std::int64_t rows_measured_at_once = 250;
constexpr int attempts_for_a_part = 3;

bool carries_all_rows(const Job& job) {
    const auto& rows = job.result[job.rows_member];
    return job.rows == 0 || (rows.is_array() && std::cmp_equal(rows.items().size(), job.rows));
}

/// The job's outcome stands; `result_error` says why its result does not follow.
std::string without_result(Job job, const ReplyTo& reply_to, const Error& error) {
    job.result = Json();
    return result_json(job, reply_to.id).add("result_error", error.what()).dump();
}

} // namespace

void ResultPublisher::send(const Job& job, const ReplyTo& reply_to, std::size_t first_part) {
    auto whole = result_json(job, reply_to.id).dump();
    const bool divisible = job.rows > 0 || job.result.is_object() || job.result.is_array();
    if (!divisible || (whole.size() <= largest_answer && carries_all_rows(job))) {
        answers_.send(topics_.of(job.device, "result"), reply_to, std::move(whole));
    } else if (transfers_.size() == most_transfers) {
        const Error busy(ErrorCode::busy, "too many large results are waiting: ask for it later");
        answers_.send(topics_.of(job.device, "result"), reply_to,
                      without_result(job, reply_to, busy));
    } else {
        transfers_.push_back(
            {job, reply_to, ResultChunker(job, reply_to.id), first_part - 1, attempts_for_a_part});
        transfers_.back().job.result = Json();
        sender_.wake();
    }
}

std::optional<Message> ResultPublisher::next() {
    while (staged_.empty() && unacknowledged_ == 0 && !fetching_ && !transfers_.empty()) {
        advance();
    }
    if (staged_.empty()) {
        return std::nullopt;
    }
    auto message = std::move(staged_.front());
    staged_.pop_front();
    return message;
}

void ResultPublisher::advance() {
    auto& transfer = transfers_.front();
    auto& parts = transfer.parts;
    if (parts.measured() < transfer.job.rows) {
        const auto left = transfer.job.rows - parts.measured();
        fetch({parts.measured(), std::min(left, rows_measured_at_once)},
              [&parts](const auto& rows) {
                  std::ranges::for_each(rows, [&parts](const auto& row) { parts.measure(row); });
              });
    } else if (transfer.next_part >= parts.count()) {
        transfers_.pop_front();
    } else if (transfer.attempts_left == 0) {
        give_up(Error(ErrorCode::refused, "the broker does not take the result's parts"));
    } else if (const auto slice = parts.slice(transfer.next_part); transfer.job.rows > 0) {
        fetch(slice, [this](const auto& rows) { stage(rows); });
    } else {
        const auto first = parts.own_items().begin() + static_cast<std::ptrdiff_t>(slice.offset);
        stage({first, first + static_cast<std::ptrdiff_t>(slice.count)});
    }
}

void ResultPublisher::fetch(ResultChunker::Slice slice,
                            std::function<void(const std::vector<std::string>&)> use) {
    fetching_ = true;
    store_.rows(transfers_.front().job.id, slice.offset, slice.count)
        .then(connection_.guard([this, slice, use = std::move(use)](const auto& answer) {
            fetching_ = false;
            try {
                const auto rows = answer.get();
                if (std::cmp_less(rows.size(), slice.count)) {
                    throw Error(ErrorCode::not_found, "the job's rows are no longer stored");
                }
                use(rows);
            } catch (const Error& error) {
                give_up(error);
            }
            sender_.wake();
        }));
}

void ResultPublisher::stage(const std::vector<std::string>& items) {
    auto& transfer = transfers_.front();
    --transfer.attempts_left;
    const auto failed = std::make_shared<bool>(false);
    for (auto& message : addressed(topics_.of(transfer.job.device, "result"), transfer.reply_to,
                                   transfer.parts.payload(transfer.next_part, items))) {
        message.done = connection_.guard([this, &transfer, failed](SendResult delivery) {
            *failed = *failed || delivery != SendResult::acknowledged;
            if (--unacknowledged_ == 0 && !*failed) {
                ++transfer.next_part;
                transfer.attempts_left = attempts_for_a_part;
            }
        });
        ++unacknowledged_;
        staged_.push_back(std::move(message));
    }
}

void ResultPublisher::give_up(const Error& error) {
    const auto& transfer = transfers_.front();
    answers_.send(topics_.of(transfer.job.device, "result"), transfer.reply_to,
                  without_result(transfer.job, transfer.reply_to, error));
    transfers_.pop_front();
}

void ResultPublisher::on_closed() {
    connection_.renew();
    staged_.clear();
    unacknowledged_ = 0;
    fetching_ = false;
}

} // namespace busbar::mqtt
