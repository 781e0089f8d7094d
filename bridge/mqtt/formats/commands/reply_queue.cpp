#include "mqtt/formats/commands/reply_queue.hpp"

#include <algorithm>
#include <utility>

#include "support/log.hpp"

namespace busbar::mqtt {
namespace {

constexpr std::size_t max_reply_bytes = 60'000;
constexpr int attempts_per_reply = 8;

std::size_t size_of(const Message& message) {
    return sizeof(Message) + message.topic.size() + message.payload.size() +
           message.correlation.size();
}

} // namespace

std::size_t ReplyQueue::payload_limit(const std::vector<Message>& messages) const {
    std::size_t limit = max_reply_bytes;
    for (const Message& message : messages) {
        limit = std::min(limit, sender_.payload_limit(message));
    }
    return limit;
}

bool ReplyQueue::has_room_for(const std::vector<Message>& messages) const {
    std::size_t bytes = bytes_;
    for (const Message& message : messages) {
        bytes += size_of(message);
    }
    return bytes <= capacity_;
}

void ReplyQueue::send(std::vector<Message> messages, Shortener if_too_large,
                      std::function<void()> done) {
    for (Message& message : messages) {
        const bool is_last = &message == &messages.back();
        add({std::move(message), if_too_large, attempts_per_reply, false,
             is_last ? done : nullptr});
    }
}

void ReplyQueue::send_refusal(std::vector<Message> messages) {
    for (Message& message : messages) {
        add({.message = std::move(message), .attempts_left = attempts_per_reply, .refusal = true});
    }
}

void ReplyQueue::send_unless_busy(std::string topic, std::string payload) {
    constexpr std::size_t busy_queue = 16;
    if (sender_.connected() && replies_.size() < busy_queue) {
        add({.message = {.topic = std::move(topic), .payload = std::move(payload)}});
    }
}

void ReplyQueue::add(QueuedReply reply) {
    bytes_ += size_of(reply.message);
    queue_of(reply).push_back(std::move(reply));
    for (auto* queue : {&refusals_, &set_aside_, &replies_}) {
        while (bytes_ > capacity_ && !queue->empty()) {
            pop(*queue);
            if (!std::exchange(overflow_logged_, true)) {
                log::warning("too many replies are waiting for the broker; the oldest are dropped");
            }
        }
    }
    sender_.wake();
}

ReplyQueue::QueuedReply ReplyQueue::pop(std::deque<QueuedReply>& queue) {
    auto reply = std::move(queue.front());
    queue.pop_front();
    bytes_ -= size_of(reply.message);
    return reply;
}

bool ReplyQueue::send_next() {
    if (!busy()) {
        return false;
    }
    auto reply = pop(replies_.empty() ? refusals_ : replies_);
    auto message = reply.message;
    if (message.payload.size() > sender_.payload_limit(message) && reply.if_too_large != nullptr) {
        message.payload = reply.if_too_large(Json::parse(message.payload)).dump();
    }
    message.done = [this, reply = std::move(reply)](SendResult result) {
        on_result(reply, result);
    };
    sender_.send(std::move(message));
    return true;
}

void ReplyQueue::on_result(QueuedReply reply, SendResult result) {
    reply.attempts_left -= result == SendResult::lost ? 1 : 0;
    if (result == SendResult::acknowledged || result == SendResult::refused ||
        reply.attempts_left <= 0) {
        if (reply.done) {
            reply.done();
        }
        return;
    }
    bytes_ += size_of(reply.message);
    if (result == SendResult::set_aside) {
        set_aside_.push_back(std::move(reply));
    } else {
        queue_of(reply).push_front(std::move(reply));
    }
}

void ReplyQueue::on_retry() {
    for (; !set_aside_.empty(); set_aside_.pop_back()) {
        queue_of(set_aside_.back()).push_front(std::move(set_aside_.back()));
    }
}

} // namespace busbar::mqtt
