#include "mqtt/formats/busbar/reply_queue.hpp"

#include <utility>

#include "support/log.hpp"

namespace busbar::mqtt {
namespace {

constexpr std::size_t queue_bytes = std::size_t{4} * 1024 * 1024;
constexpr int attempts = 3;

std::size_t size_of(const Message& message) {
    return sizeof(Message) + message.topic.size() + message.payload.size() +
           message.correlation.size();
}

} // namespace

std::vector<Message> addressed(std::string topic, const ReplyTo& reply_to, std::string payload) {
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
    for (auto& message : addressed(std::move(topic), reply_to, std::move(payload))) {
        push({std::move(message), attempts}, false);
    }
    while (bytes_ > queue_bytes) {
        pop();
        if (!std::exchange(overflow_reported_, true)) {
            log::warning("too many answers wait for the broker; the oldest are dropped");
        }
    }
}

void ReplyQueue::send_if_idle(std::string topic, std::string payload) {
    if (sender_.is_open() && queue_.size() < 16) {
        push({{.topic = std::move(topic), .payload = std::move(payload)}, 1}, false);
    }
}

void ReplyQueue::push(Entry entry, bool first) {
    bytes_ += size_of(entry.message);
    queue_.insert(first ? queue_.begin() : queue_.end(), std::move(entry));
    sender_.wake();
}

ReplyQueue::Entry ReplyQueue::pop() {
    auto entry = std::move(queue_.front());
    queue_.pop_front();
    bytes_ -= size_of(entry.message);
    return entry;
}

std::optional<Message> ReplyQueue::next() {
    if (queue_.empty()) {
        return std::nullopt;
    }
    auto entry = pop();
    auto message = entry.message;
    if (--entry.attempts_left > 0) {
        message.done = [this, entry = std::move(entry)](SendResult delivery) {
            if (delivery == SendResult::lost) {
                push(entry, true);
            }
        };
    }
    return message;
}

} // namespace busbar::mqtt
