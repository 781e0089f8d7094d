#pragma once

#include <algorithm>
#include <concepts>
#include <deque>
#include <set>

#include "delivery/sender.hpp"
#include "store/store.hpp"
#include "support/async/timer.hpp"
#include "support/log.hpp"

namespace busbar::delivery {

/// Turns a record from the store into a message, and gives the message to the Sender.
template <typename Record>
struct RecordSink {
    /// Where the record would go, such as a topic. A receiver may refuse only some addresses.
    std::function<std::string(const Record&)> address;
    std::function<void(Record, SendHandler)> send;
};

/// Sends the records of a queue on disk, oldest first, and removes those that are acknowledged.
///
/// An address that the receiver refuses is skipped until the next retry, so that it delays no other
/// address. Its events stay in the outbox. Its states are dropped and counted.
template <typename Record>
class StoreCursor final : public MessageSource {
public:
    StoreCursor(async::EventLoop loop, store::Store& store, Sender& sender, RecordSink<Record> sink)
        : store_(store), sender_(sender), sink_(std::move(sink)),
          retry_timer_(loop, [this] { retry(); }) {}

    /// Call it when records have been added to the queue.
    void notify() {
        more_in_store_ = true;
        sender_.wake();
    }

    bool send_next() override {
        // After a disconnect, one record goes at a time. That shows whether the record is the
        // cause.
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

    bool busy() const override { return more_in_store_ || fetching_ || !fetched_.empty(); }

    void on_disconnected() override {
        if (!sent_.empty() && ++disconnects_ == disconnects_that_mean_refusal) {
            log::warning(
                "the broker does not take the message on {}: it closes the connection each "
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

private:
    static constexpr bool is_outbox = std::same_as<Record, Event>;
    static constexpr int records_per_fetch = 64;
    /// Each save flushes the disk. After a crash, up to this many records are sent again.
    static constexpr int save_every = 256;
    static constexpr auto retry_after_store_failure = std::chrono::seconds(5);
    static constexpr auto retry_after_refusal = std::chrono::minutes(2);
    /// Many brokers refuse a message by closing the connection.
    static constexpr int disconnects_that_mean_refusal = 3;

    struct SentRecord {
        std::int64_t id;
        std::string address;
        std::optional<SendResult> result;
    };

    void fetch() {
        more_in_store_ = false;
        fetching_ = true;
        auto handler = until_rewind_.guard([this](const auto& pending) { on_fetched(pending); });
        if constexpr (is_outbox) {
            store_.outbox(fetched_up_to_, records_per_fetch).then(std::move(handler));
        } else {
            store_.spooled(fetched_up_to_, records_per_fetch).then(std::move(handler));
        }
    }

    void on_fetched(const store::Pending<std::vector<Record>>& pending) {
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

    void finish(std::int64_t id, SendResult result) {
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

    void skip(const SentRecord& refused) {
        refused_addresses_.insert(refused.address);
        retry_timer_.start(retry_after_refusal);
        if constexpr (is_outbox) {
            save_progress();
            last_refused_ = refused.id;
        } else {
            store_.count_dropped_states(1);
        }
    }

    void save_progress() {
        if (std::exchange(unsaved_, 0) == 0 || finished_up_to_ == last_refused_) {
            return;
        }
        if constexpr (is_outbox) {
            store_.acknowledge_events(last_refused_, finished_up_to_);
        } else {
            store_.acknowledge_states(finished_up_to_);
        }
    }

    void rewind() {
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

    void retry() {
        refused_addresses_.clear();
        disconnects_ = 0;
        rewind();
    }

    store::Store& store_;
    Sender& sender_;
    RecordSink<Record> sink_;

    std::deque<Record> fetched_;
    std::deque<SentRecord> sent_;
    std::int64_t fetched_up_to_ = 0;
    std::int64_t finished_up_to_ = 0;
    std::int64_t last_refused_ = 0; ///< Since the last rewind.
    int unsaved_ = 0;
    bool more_in_store_ = true;
    bool fetching_ = false;
    async::Lifetime until_rewind_;

    std::set<std::string> refused_addresses_;
    int disconnects_ = 0; ///< How many in a row came while the same record had no result.
    async::Timer retry_timer_;
};

using OutboxCursor = StoreCursor<Event>;
using SpoolCursor = StoreCursor<store::SpooledState>;

} // namespace busbar::delivery
