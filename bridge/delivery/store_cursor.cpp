#include "delivery/store_cursor.hpp"

#include <algorithm>

#include "support/log.hpp"

namespace busbar::delivery {
namespace {

constexpr int records_per_fetch = 64;
/// Each save flushes the disk. After a crash, up to this many records are sent again.
constexpr int save_every = 256;
constexpr auto retry_after_store_failure = std::chrono::seconds(5);
constexpr auto retry_after_refusal = std::chrono::minutes(2);
/// Many brokers refuse a message by closing the connection.
constexpr int disconnects_that_mean_refusal = 3;

} // namespace

template <typename Record>
StoreCursor<Record>::StoreCursor(async::EventLoop loop, store::Store& store, Sender& sender,
                                 RecordSink<Record>& sink)
    : store_(store), sender_(sender), sink_(sink), retry_timer_(loop, [this] { retry(); }) {}

template <typename Record>
void StoreCursor<Record>::notify() {
    more_in_store_ = true;
    sender_.wake();
}

template <typename Record>
bool StoreCursor<Record>::send_next() {
    // After a disconnect, one record goes at a time. That shows whether the record is the cause.
    if (disconnects_ == disconnects_that_mean_refusal || (disconnects_ > 0 && !sent_.empty())) {
        return false;
    }
    if (more_in_store_ && !fetching_ && fetched_.size() < records_per_fetch / 2) {
        fetch();
    }
    if (fetched_.empty()) {
        return false;
    }
    auto record = std::move(fetched_.front());
    fetched_.pop_front();
    const auto id = record.id;
    sent_.push_back({id, sink_.address(record), std::nullopt});
    if (refused_addresses_.contains(sent_.back().address)) {
        finish(id, SendResult::refused);
        return send_next();
    }
    sink_.send(std::move(record), until_rewind_.guard([this, id](SendResult result) {
        if (result != SendResult::lost) { // `on_disconnected` deals with lost records.
            disconnects_ = 0;
            finish(id, result);
        }
    }));
    return true;
}

template <typename Record>
void StoreCursor<Record>::fetch() {
    more_in_store_ = false;
    fetching_ = true;
    auto handler = until_rewind_.guard([this](const auto& pending) { on_fetched(pending); });
    if constexpr (is_outbox) {
        store_.outbox(fetched_up_to_, records_per_fetch).then(std::move(handler));
    } else {
        store_.spooled(fetched_up_to_, records_per_fetch).then(std::move(handler));
    }
}

template <typename Record>
void StoreCursor<Record>::on_fetched(const store::Pending<std::vector<Record>>& pending) {
    fetching_ = false;
    try {
        auto records = pending.get();
        more_in_store_ = more_in_store_ || records.size() == records_per_fetch;
        for (auto& record : records) {
            fetched_up_to_ = record.id;
            fetched_.push_back(std::move(record));
        }
    } catch (const Error&) {
        retry_timer_.cancel();
        retry_timer_.start(retry_after_store_failure);
    }
    if (!busy() && sent_.empty()) {
        save_progress();
    }
    sender_.wake();
}

template <typename Record>
void StoreCursor<Record>::finish(std::int64_t id, SendResult result) {
    std::ranges::find(sent_, id, &SentRecord::id)->result = result;
    for (; !sent_.empty() && sent_.front().result; sent_.pop_front()) {
        if (sent_.front().result == SendResult::refused) {
            skip(sent_.front());
        }
        finished_up_to_ = sent_.front().id;
        ++unsaved_;
    }
    if (unsaved_ >= save_every || (sent_.empty() && !busy())) {
        save_progress();
    }
}

template <typename Record>
void StoreCursor<Record>::skip(const SentRecord& refused) {
    refused_addresses_.insert(refused.address);
    retry_timer_.start(retry_after_refusal);
    if constexpr (is_outbox) {
        save_progress();
        last_refused_ = refused.id;
    } else {
        store_.count_dropped_states(1);
    }
}

template <typename Record>
void StoreCursor<Record>::save_progress() {
    if (std::exchange(unsaved_, 0) == 0 || finished_up_to_ == last_refused_) {
        return;
    }
    if constexpr (is_outbox) {
        store_.acknowledge_events(last_refused_, finished_up_to_);
    } else {
        store_.acknowledge_states(finished_up_to_);
    }
}

template <typename Record>
void StoreCursor<Record>::rewind() {
    save_progress();
    if (std::exchange(last_refused_, 0) != 0) {
        finished_up_to_ = 0;
    }
    until_rewind_.renew();
    fetched_.clear();
    sent_.clear();
    fetched_up_to_ = finished_up_to_;
    fetching_ = false;
    notify();
}

template <typename Record>
void StoreCursor<Record>::retry() {
    refused_addresses_.clear();
    disconnects_ = 0;
    rewind();
}

template <typename Record>
void StoreCursor<Record>::on_disconnected() {
    if (!sent_.empty() && ++disconnects_ == disconnects_that_mean_refusal) {
        log::warning("the broker does not take the message on {}: it closes the connection each "
                     "time",
                     sent_.front().address);
        retry_timer_.start(retry_after_refusal);
        // The cause is not certain, so no state is dropped. The spool just waits for the retry.
        if constexpr (is_outbox) {
            refused_addresses_.insert(sent_.front().address);
            disconnects_ = 0;
        }
    }
    rewind();
}

template class StoreCursor<Event>;
template class StoreCursor<store::SpooledState>;

} // namespace busbar::delivery
