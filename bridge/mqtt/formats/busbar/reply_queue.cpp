#include "mqtt/formats/busbar/reply_queue.hpp"

#include <utility>

#include "support/log.hpp"

namespace busbar::mqtt {
namespace {

constexpr std::size_t max_queued_bytes = std::size_t{4} * 1024 * 1024;
constexpr int attempts_per_reply = 3;

std::size_t size_of(const Message& message) {
    return sizeof(Message) + message.topic.size() + message.payload.size() +
           message.correlation.size();
}

} // namespace

std::vector<Message> reply_messages(std::string topic, const ReplyTo& reply_to,
                                    std::string payload) {
    std::vector<Message> messages;
    messages.push_back({.topic = std::move(topic),
                        .payload = std::move(payload),
                        .correlation = reply_to.correlation});
    if (!reply_to.response_topic.empty() && reply_to.response_topic != messages.front().topic) {
        auto copy = messages.front();
        copy.topic = reply_to.response_topic;
        messages.push_back(std::move(copy));
    }
    return messages;
}

void ReplyQueue::send(std::string topic, const ReplyTo& reply_to, std::string payload) {
    for (auto& message : reply_messages(std::move(topic), reply_to, std::move(payload))) {
        push({std::move(message), attempts_per_reply}, false);
    }
    while (bytes_ > max_queued_bytes) {
        pop();
        if (!std::exchange(overflow_logged_, true)) {
            log::warning("too many replies are waiting for the broker; the oldest are dropped");
        }
    }
}

void ReplyQueue::send_unless_busy(std::string topic, std::string payload) {
    constexpr std::size_t busy_queue = 16;
    if (sender_.connected() && queue_.size() < busy_queue) {
        push({{.topic = std::move(topic), .payload = std::move(payload)}, 1}, false);
    }
}

void ReplyQueue::push(QueuedReply reply, bool at_front) {
    bytes_ += size_of(reply.message);
    queue_.insert(at_front ? queue_.begin() : queue_.end(), std::move(reply));
    sender_.wake();
}

ReplyQueue::QueuedReply ReplyQueue::pop() {
    auto reply = std::move(queue_.front());
    queue_.pop_front();
    bytes_ -= size_of(reply.message);
    return reply;
}

bool ReplyQueue::send_next() {
    if (queue_.empty()) {
        return false;
    }
    auto reply = pop();
    auto message = reply.message;
    if (--reply.attempts_left > 0) {
        message.done = [this, reply = std::move(reply)](SendResult result) {
            if (result == SendResult::lost) {
                push(reply, true);
            }
        };
    }
    sender_.send(std::move(message));
    return true;
}

} // namespace busbar::mqtt
