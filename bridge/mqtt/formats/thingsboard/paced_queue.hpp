#pragma once

#include <deque>

#include "mqtt/formats/thingsboard/session_limits.hpp"

namespace busbar::mqtt::thingsboard {

/// Holds messages until the session's limits allow them, and until the queues ahead of it are
/// empty. The end of a connection empties it.
class PacedQueue final : public delivery::MessageSource {
public:
    /// `ahead` is the queue with the next higher priority, or null. `source` may be null too. It is
    /// asked whenever the queue is empty, and answers with a call of `add`.
    PacedQueue(const FormatContext& context, SessionLimits& limits, const PacedQueue* ahead,
               delivery::MessageSource* source = nullptr)
        : context_(context), limits_(limits), ahead_(ahead), source_(source) {}

    /// `done` gets the first failure, or else the acknowledgement of the last of the messages.
    void add(std::vector<Outgoing> messages, delivery::SendHandler done);
    std::size_t size() const { return waiting_.size(); }
    /// While this is set, the queues behind wait even if this one is empty.
    void hold_back_others(bool hold) { holds_back_ = hold; }

    bool send_next() override;
    bool busy() const override;
    void on_connected() override;
    void on_disconnected() override;
    void on_retry() override;

private:
    bool has_turn() const;
    /// Wakes the Sender at that time, if the time has not come.
    bool waits_for(Instant time);

    const FormatContext& context_;
    SessionLimits& limits_;
    const PacedQueue* ahead_;
    delivery::MessageSource* source_;
    std::deque<Outgoing> waiting_;
    bool holds_back_ = false;
    async::Timer timer_{context_.loop, [this] { context_.sender.wake(); }};
};

} // namespace busbar::mqtt::thingsboard
