#pragma once

#include <deque>

#include "model/json.hpp"
#include "mqtt/client/message_sender.hpp"

namespace busbar::mqtt {

/// Keeps replies and small results in memory until the broker has them, also while it is
/// unreachable. If the queue grows too large, the oldest are dropped.
class ReplyQueue final : public delivery::MessageSource {
public:
    static constexpr std::size_t megabyte = std::size_t{1024} * 1024;

    explicit ReplyQueue(MessageSender& sender, std::size_t capacity = 4 * megabyte)
        : sender_(sender), capacity_(capacity) {}

    /// Makes a short payload from a payload that is over the broker's limit.
    using Shortener = Json (*)(Json payload);

    /// The size up to which the broker, and nearly every client, accepts each of these messages.
    std::size_t payload_limit(const std::vector<Message>& messages) const;

    /// Whether these messages can be queued without dropping others.
    bool has_room_for(const std::vector<Message>& messages) const;

    /// `if_too_large` may be null. `done` is called when the queue is finished with the last of the
    /// messages.
    void send(std::vector<Message> messages, Shortener if_too_large,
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
        Shortener if_too_large = nullptr;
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
    std::size_t capacity_;
    std::deque<QueuedReply> replies_;
    std::deque<QueuedReply> refusals_;
    std::deque<QueuedReply> set_aside_;
    std::size_t bytes_ = 0;
    bool overflow_logged_ = false;
};

} // namespace busbar::mqtt
