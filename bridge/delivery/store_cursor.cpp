#include "delivery/store_cursor.hpp"

#include <algorithm>

#include "support/log.hpp"

namespace busbar::mqtt {
namespace {

constexpr int batch = 64;
/// Each save flushes the disk. After a crash, up to so many are published again.
constexpr int save_every = 256;
constexpr auto after_a_store_failure = std::chrono::seconds(5);
constexpr auto after_a_refusal = std::chrono::minutes(2);
/// Many brokers refuse a message by hanging up.
constexpr int hang_ups_that_refuse = 3;

} // namespace

StoreCursor::StoreCursor(async::EventLoop loop, Queue queue, store::Store& store,
                         const Topics& topics, Sender& sender)
    : queue_(queue), store_(store), topics_(topics), sender_(sender),
      second_chance_(loop, [this] { try_everything_again(); }) {}

void StoreCursor::look_again() {
    more_ = true;
    sender_.wake();
}

bool StoreCursor::busy() const {
    return more_ || fetching_ || !fetched_.empty();
}

std::optional<Message> StoreCursor::next() {
    // After a hang-up they go singly, to find out whether one of them is its cause.
    if (hang_ups_ == hang_ups_that_refuse || (hang_ups_ > 0 && !sent_.empty())) {
        return std::nullopt;
    }
    if (more_ && !fetching_ && fetched_.size() < batch / 2) {
        fetch();
    }
    if (fetched_.empty()) {
        return std::nullopt;
    }
    auto item = std::move(fetched_.front());
    fetched_.pop_front();
    auto topic = queue_ == Queue::outbox ? topics_.of(item.device, "event")
                                         : topics_.of(item.device, "backlog", item.group);
    sent_.push_back({item.id, topic, std::nullopt});
    if (barred_.contains(topic)) {
        settle(item.id, SendResult::refused);
        return next();
    }
    return Message{.topic = std::move(topic),
                   .payload = std::move(item.json),
                   .done = pass_.guard([this, id = item.id](SendResult delivery) {
                       if (delivery != SendResult::lost) { // For which `on_closed` follows.
                           hang_ups_ = 0;
                           settle(id, delivery);
                       }
                   })};
}

void StoreCursor::fetch() {
    more_ = false;
    fetching_ = true;
    const auto answer = queue_ == Queue::outbox ? store_.outbox(fetched_up_to_, batch)
                                                : store_.spooled(fetched_up_to_, batch);
    answer.then(pass_.guard([this](const auto& ready) { take(ready); }));
}

void StoreCursor::take(const store::Pending<std::vector<store::QueuedRecord>>& answer) {
    fetching_ = false;
    try {
        auto items = answer.get();
        more_ = more_ || items.size() == batch;
        for (auto& item : items) {
            fetched_up_to_ = item.id;
            fetched_.push_back(std::move(item));
        }
    } catch (const Error&) {
        second_chance_.cancel();
        second_chance_.start(after_a_store_failure);
    }
    if (!busy() && sent_.empty()) {
        save_progress();
    }
    sender_.wake();
}

void StoreCursor::settle(std::int64_t id, SendResult delivery) {
    std::ranges::find(sent_, id, &Sent::id)->delivery = delivery;
    for (; !sent_.empty() && sent_.front().delivery; sent_.pop_front()) {
        if (sent_.front().delivery == SendResult::refused) {
            pass_over(sent_.front());
        }
        settled_up_to_ = sent_.front().id;
        ++unsaved_;
    }
    if (unsaved_ >= save_every || (sent_.empty() && !busy())) {
        save_progress();
    }
}

void StoreCursor::pass_over(const Sent& refused) {
    barred_.insert(refused.topic);
    second_chance_.start(after_a_refusal);
    if (queue_ == Queue::spool) {
        store_.count_dropped_states(1);
    } else {
        save_progress();
        last_refused_ = refused.id;
    }
}

void StoreCursor::save_progress() {
    if (std::exchange(unsaved_, 0) == 0 || settled_up_to_ == last_refused_) {
        return;
    }
    if (queue_ == Queue::outbox) {
        store_.acknowledge_events(last_refused_, settled_up_to_);
    } else {
        store_.acknowledge_states(settled_up_to_);
    }
}

void StoreCursor::rewind() {
    save_progress();
    if (std::exchange(last_refused_, 0) != 0) {
        settled_up_to_ = 0;
    }
    pass_.renew();
    fetched_.clear();
    sent_.clear();
    fetched_up_to_ = settled_up_to_;
    fetching_ = false;
    look_again();
}

void StoreCursor::try_everything_again() {
    barred_.clear();
    hang_ups_ = 0;
    rewind();
}

void StoreCursor::on_closed() {
    if (!sent_.empty() && ++hang_ups_ == hang_ups_that_refuse) {
        log::warning("the broker does not take the message on {}: it hangs up each time",
                     sent_.front().topic);
        second_chance_.start(after_a_refusal);
        // No state is dropped on a mere suspicion: the spool just rests.
        if (queue_ == Queue::outbox) {
            barred_.insert(sent_.front().topic);
            hang_ups_ = 0;
        }
    }
    rewind();
}

} // namespace busbar::mqtt
