#pragma once

#include <algorithm>
#include <concepts>
#include <deque>

#include "delivery/sender.hpp"
#include "store/store.hpp"
#include "support/async/timer.hpp"

namespace busbar::delivery {

/// Turns a record from the store into a message, and gives the message to the Sender.
template <typename Record>
struct RecordSink {
    /// While this is false, the record waits, and so do the records behind it.
    std::function<bool(const Record&)> is_ready;
    std::function<void(Record, SendHandler)> send;
};

/// Sends the records of a queue on disk, oldest first, and removes only those that are
/// acknowledged. A record that is refused or set aside is skipped until the next retry.
template <typename Record>
class StoreCursor final : public MessageSource {
public:
    StoreCursor(async::EventLoop loop, store::Store& store, std::string destination, Sender& sender,
                RecordSink<Record> sink)
        : store_(store), destination_(std::move(destination)), sender_(sender),
          sink_(std::move(sink)), fetch_timer_(loop, [this] { notify(); }),
          ready_timer_(loop, [this] { sender_.wake(); }) {}

    const std::string& destination() const { return destination_; }

    /// Call it when records have been added to the queue.
    void notify() {
        more_in_store_ = true;
        sender_.wake();
    }

    bool send_next() override {
        if (more_in_store_ && !fetching_ && fetched_.size() < records_per_fetch / 2) {
            fetch();
        }
        if (fetched_.empty()) {
            return false;
        }
        if (!sink_.is_ready(fetched_.front())) {
            ready_timer_.start(ready_check_period);
            return false;
        }
        auto record = std::move(fetched_.front());
        fetched_.pop_front();
        const auto id = record.id;
        sent_.push_back({id, std::nullopt});
        sink_.send(std::move(record),
                   until_rewind_.guard([this, id](SendResult result) { finish(id, result); }));
        return true;
    }

    bool busy() const override { return more_in_store_ || fetching_ || !fetched_.empty(); }
    void on_disconnected() override { rewind(0); }
    /// Reads the waiting records from the store again.
    void reload() { rewind(0); }

    void on_retry() override {
        if (skipped_) {
            rewind(0);
        }
    }

private:
    static constexpr bool is_outbox = std::same_as<Record, Event>;
    static constexpr int records_per_fetch = 64;
    /// After a crash, up to this many records are sent again.
    static constexpr std::size_t save_every = 256;
    static constexpr auto retry_after_store_failure = std::chrono::seconds(5);
    static constexpr auto ready_check_period = std::chrono::milliseconds(100);

    struct SentRecord {
        std::int64_t id;
        std::optional<SendResult> result;
    };

    void fetch() {
        more_in_store_ = false;
        fetching_ = true;
        auto handler = until_rewind_.guard([this](const auto& pending) { on_fetched(pending); });
        if constexpr (is_outbox) {
            store_.outbox(destination_, fetched_up_to_, records_per_fetch).then(std::move(handler));
        } else {
            store_.spooled(destination_, fetched_up_to_, records_per_fetch)
                .then(std::move(handler));
        }
    }

    void on_fetched(const store::Pending<std::vector<Record>>& pending) {
        fetching_ = false;
        try {
            auto records = pending.get();
            more_in_store_ = more_in_store_ || records.size() >= records_per_fetch;
            for (auto& record : records) {
                fetched_up_to_ = record.id;
                fetched_.push_back(std::move(record));
            }
        } catch (const Error&) {
            fetch_timer_.start(retry_after_store_failure);
        }
        if (!busy() && sent_.empty()) {
            save_progress();
        }
        sender_.wake();
    }

    /// Records leave the queue in order. So if one must be sent again, those after it follow again,
    /// and the receiver's last record is the newest.
    void finish(std::int64_t id, SendResult result) {
        if (result == SendResult::lost) {
            return; // `on_disconnected` follows.
        }
        std::ranges::find(sent_, id, &SentRecord::id)->result = result;
        skipped_ = skipped_ || is_skipped(result);
        for (; !sent_.empty() && sent_.front().result; sent_.pop_front()) {
            if (sent_.front().result == SendResult::deferred) {
                rewind(sent_.front().id - 1);
                return;
            }
            if (sent_.front().result == SendResult::acknowledged) {
                acknowledged_.push_back(sent_.front().id);
            }
        }
        if (acknowledged_.size() >= save_every || (sent_.empty() && !busy())) {
            save_progress();
        }
    }

    void save_progress() {
        if (acknowledged_.empty()) {
            return;
        }
        if constexpr (is_outbox) {
            store_.acknowledge_events(destination_, std::exchange(acknowledged_, {}));
        } else {
            store_.acknowledge_states(destination_, std::exchange(acknowledged_, {}));
        }
    }

    void rewind(std::int64_t after) {
        save_progress();
        until_rewind_.renew();
        fetched_.clear();
        sent_.clear();
        skipped_ = skipped_ && after != 0;
        fetched_up_to_ = after;
        fetching_ = false;
        notify();
    }

    store::Store& store_;
    const std::string destination_;
    Sender& sender_;
    RecordSink<Record> sink_;
    std::deque<Record> fetched_;
    std::deque<SentRecord> sent_;
    std::vector<std::int64_t> acknowledged_; ///< Not saved yet.
    std::int64_t fetched_up_to_ = 0;
    bool skipped_ = false;
    bool more_in_store_ = true;
    bool fetching_ = false;
    async::Lifetime until_rewind_;
    async::Timer fetch_timer_;
    async::Timer ready_timer_;
};

using OutboxCursor = StoreCursor<Event>;
using SpoolCursor = StoreCursor<store::SpooledState>;

} // namespace busbar::delivery
