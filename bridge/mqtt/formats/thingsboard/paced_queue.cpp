#include "mqtt/formats/thingsboard/paced_queue.hpp"

#include <utility>

namespace busbar::mqtt::thingsboard {

void PacedQueue::add(std::vector<Outgoing> messages, delivery::SendHandler done) {
    if (messages.empty()) {
        done(SendResult::acknowledged);
        return;
    }
    struct Record {
        std::size_t messages_left;
        delivery::SendHandler done;
    };
    const auto record = std::make_shared<Record>(Record{messages.size(), std::move(done)});
    for (Outgoing& outgoing : messages) {
        outgoing.message.done = [record](SendResult result) {
            const bool is_last = --record->messages_left == 0;
            if (record->done && (is_last || result != SendResult::acknowledged)) {
                std::exchange(record->done, nullptr)(result);
            }
        };
        waiting_.push_back(std::move(outgoing));
    }
    context_.sender.wake();
}

bool PacedQueue::has_turn() const {
    return ahead_ == nullptr ||
           (ahead_->waiting_.empty() && !ahead_->holds_back_ && ahead_->has_turn());
}

bool PacedQueue::waits_for(Instant time) {
    const Instant now = context_.loop.now();
    if (time > now) {
        timer_.cancel();
        timer_.start(time - now);
    }
    return time > now;
}

bool PacedQueue::send_next() {
    if (waits_for(limits_.known_at())) {
        return false;
    }
    while (waiting_.empty() && has_turn() && source_ != nullptr && source_->send_next()) {
    }
    if (waiting_.empty() || !has_turn() || waits_for(limits_.ready_at(waiting_.front()))) {
        return false;
    }
    Outgoing outgoing = std::move(waiting_.front());
    waiting_.pop_front();
    limits_.spend(outgoing);
    context_.sender.send(std::move(outgoing.message));
    return true;
}

bool PacedQueue::busy() const {
    return !waiting_.empty() || (source_ != nullptr && source_->busy());
}

void PacedQueue::on_connected() {
    if (source_ != nullptr) {
        source_->on_connected();
    }
}

void PacedQueue::on_disconnected() {
    for (const Outgoing& outgoing : std::exchange(waiting_, {})) {
        outgoing.message.done(SendResult::lost);
    }
    if (source_ != nullptr) {
        source_->on_disconnected();
    }
}

void PacedQueue::on_retry() {
    if (source_ != nullptr) {
        source_->on_retry();
    }
}

} // namespace busbar::mqtt::thingsboard
