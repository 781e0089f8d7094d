#pragma once

#include <deque>

#include "mqtt/client/message_sender.hpp"
#include "mqtt/formats/busbar/request_payload.hpp"

namespace busbar::mqtt {

/// Every broker and client accepts a message of this size.
inline constexpr std::size_t max_reply_bytes = 60'000;

/// One message for `topic`, and one for the response topic if the caller gave one.
std::vector<Message> reply_messages(std::string topic, const ReplyTo& reply_to,
                                    std::string payload);

/// Keeps replies and small results in memory until the broker has them, also while it is
/// unreachable. If the queue grows too large, the oldest are dropped.
class ReplyQueue final : public delivery::MessageSource {
public:
    explicit ReplyQueue(MessageSender& sender) : sender_(sender) {}

    void send(std::string topic, const ReplyTo& reply_to, std::string payload);
    /// For a message that is useless when it is late. It is never retried.
    void send_unless_busy(std::string topic, std::string payload);

    bool send_next() override;
    bool busy() const override { return !queue_.empty(); }

private:
    struct QueuedReply {
        Message message;
        int attempts_left = 0; ///< The reply itself may make the broker disconnect.
    };

    void push(QueuedReply reply, bool at_front);
    QueuedReply pop();

    MessageSender& sender_;
    std::deque<QueuedReply> queue_;
    std::size_t bytes_ = 0;
    bool overflow_logged_ = false;
};

} // namespace busbar::mqtt
