#pragma once

#include <concepts>
#include <deque>
#include <set>

#include "delivery/sender.hpp"
#include "store/store.hpp"
#include "support/async/timer.hpp"

namespace busbar::delivery {

/// Turns a record from the store into a message, and gives the message to the Sender.
template <typename Record>
class RecordSink {
public:
    virtual ~RecordSink() = default;

    /// Where the record would go, such as a topic. A receiver may refuse some addresses only.
    virtual std::string address(const Record& record) const = 0;
    virtual void send(Record record, SendHandler done) = 0;
};

/// Sends the records of a queue on disk, oldest first, and removes those that are acknowledged.
///
/// An address that the receiver refuses is skipped until the next retry, so that it delays no other
/// address. Its events stay in the outbox. Its states are dropped and counted.
template <typename Record>
class StoreCursor final : public MessageSource {
public:
    StoreCursor(async::EventLoop loop, store::Store& store, Sender& sender,
                RecordSink<Record>& sink);

    /// Call it when records have been added to the queue.
    void notify();

    bool send_next() override;
    bool busy() const override { return more_in_store_ || fetching_ || !fetched_.empty(); }
    void on_disconnected() override;

private:
    static constexpr bool is_outbox = std::same_as<Record, Event>;

    struct SentRecord {
        std::int64_t id;
        std::string address;
        std::optional<SendResult> result;
    };

    void fetch();
    void on_fetched(const store::Pending<std::vector<Record>>& pending);
    void finish(std::int64_t id, SendResult result);
    void skip(const SentRecord& refused);
    void save_progress();
    void rewind();
    void retry();

    store::Store& store_;
    Sender& sender_;
    RecordSink<Record>& sink_;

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

extern template class StoreCursor<Event>;
extern template class StoreCursor<store::SpooledState>;

} // namespace busbar::delivery
