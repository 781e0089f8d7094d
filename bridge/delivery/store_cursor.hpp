#pragma once

#include <deque>
#include <set>

#include "delivery/sender.hpp"
#include "mqtt/formats/busbar/topics.hpp"
#include "store/store.hpp"
#include "support/async/timer.hpp"

namespace busbar::mqtt {

/// Publishes a queue that is on disk, oldest first, and removes from it only what the broker has
/// acknowledged. The Asio thread only.
///
/// A topic that the broker refuses is barred for a while, so that it holds up no other: its events
/// stay for a later pass, and its states are dropped and counted.
class StoreCursor final : public MessageSource {
public:
    enum class Queue { outbox, spool };

    StoreCursor(async::EventLoop loop, Queue queue, store::Store& store, const Topics& topics,
                Sender& sender);

    /// The queue has grown.
    void look_again();

    std::optional<Message> next() override;
    bool busy() const override;
    void on_closed() override;

private:
    struct Sent {
        std::int64_t id;
        std::string topic;
        std::optional<SendResult> delivery;
    };

    void fetch();
    void take(const store::Pending<std::vector<store::QueuedRecord>>& answer);
    void settle(std::int64_t id, SendResult delivery);
    void pass_over(const Sent& refused);
    void save_progress();
    void rewind();
    void try_everything_again();

    Queue queue_;
    store::Store& store_;
    const Topics& topics_;
    Sender& sender_;

    std::deque<store::QueuedRecord> fetched_;
    std::deque<Sent> sent_;
    std::int64_t fetched_up_to_ = 0;
    std::int64_t settled_up_to_ = 0;
    std::int64_t last_refused_ = 0; ///< In this pass.
    int unsaved_ = 0;
    bool more_ = true;
    bool fetching_ = false;
    async::Lifetime pass_; ///< Renewed by each rewind.

    std::set<std::string> barred_;
    int hang_ups_ = 0; ///< In a row, each with the same message unanswered.
    async::Timer second_chance_;
};

} // namespace busbar::mqtt
