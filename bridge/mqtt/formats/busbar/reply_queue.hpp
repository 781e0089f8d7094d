#pragma once

#include <deque>

#include "delivery/sender.hpp"
#include "mqtt/formats/busbar/request_payload.hpp"

namespace busbar::mqtt {

/// No answer is larger, so that every broker and client takes it.
inline constexpr std::size_t largest_answer = 60'000;

/// One message for `topic`, and one for the reply_to's response topic if there is one.
std::vector<Message> addressed(std::string topic, const ReplyTo& reply_to, std::string payload);

/// ReplyQueue that wait for the broker, through a lost connection too. When there are too many, the
/// oldest are dropped. The Asio thread only.
class ReplyQueue final : public MessageSource {
public:
    explicit ReplyQueue(Sender& sender) : sender_(sender) {}

    void send(std::string topic, const ReplyTo& reply_to, std::string payload);
    /// For what is worthless once it is late.
    void send_if_idle(std::string topic, std::string payload);

    std::optional<Message> next() override;
    bool busy() const override { return !queue_.empty(); }

private:
    struct Entry {
        Message message;
        int attempts_left = 0; ///< One that makes the broker hang up must not do so for ever.
    };

    void push(Entry entry, bool first);
    Entry pop();

    Sender& sender_;
    std::deque<Entry> queue_;
    std::size_t bytes_ = 0;
    bool overflow_reported_ = false;
};

} // namespace busbar::mqtt
