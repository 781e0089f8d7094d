#pragma once

#include <deque>

#include "mqtt/client/message_sender.hpp"
#include "mqtt/formats/busbar/request_payload.hpp"

namespace busbar::mqtt {

/// Nearly every broker and client accepts a message of this size.
inline constexpr std::size_t max_reply_bytes = 60'000;

/// One message for `topic`, and one for the response topic if the caller gave one.
std::vector<Message> reply_messages(std::string topic, const ReplyTo& reply_to,
                                    std::string payload);

/// Keeps replies and small results in memory until the broker has them, also while it is
/// unreachable. If the queue grows too large, the oldest are dropped.
class ReplyQueue final : public delivery::MessageSource {
public:
    explicit ReplyQueue(MessageSender& sender) : sender_(sender) {}

    /// `if_too_large` replaces a payload that is over the broker's limit. `done` is called when the
    /// queue is finished with the last of the messages.
    void send(std::vector<Message> messages, const std::string& if_too_large,
              std::function<void()> done = {});
    /// A refusal goes behind the other replies, and is dropped before them.
    void send_refusal(std::vector<Message> messages);
    /// For a message that is useless when it is late. It is never retried.
    void send_unless_busy(std::string topic, std::string payload);

    bool send_next() override;
    bool busy() const override { return !replies_.empty() || !refusals_.empty(); }
    void on_retry() override;

private:
    struct QueuedReply {
        Message message;
        std::string if_too_large;
        int attempts_left = 0; ///< The reply itself may make the broker disconnect.
        bool refusal = false;
        std::function<void()> done;
    };

    std::deque<QueuedReply>& queue_of(const QueuedReply& reply) {
        return reply.refusal ? refusals_ : replies_;
    }
    void add(QueuedReply reply);
    void on_result(QueuedReply reply, SendResult result);
    QueuedReply pop(std::deque<QueuedReply>& queue);

    MessageSender& sender_;
    std::deque<QueuedReply> replies_;
    std::deque<QueuedReply> refusals_;
    std::deque<QueuedReply> set_aside_;
    std::size_t bytes_ = 0;
    bool overflow_logged_ = false;
};

} // namespace busbar::mqtt
