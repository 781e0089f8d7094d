#include "delivery/reading_queue.hpp"

#include <algorithm>

namespace busbar::delivery {

ReadingQueue::ReadingQueue(async::EventLoop loop, Settings settings, Sender& sender,
                           Spooler& spooler, SendReading send)
    : loop_(loop), settings_(std::move(settings)), sender_(sender), spooler_(spooler),
      send_(std::move(send)) {}

void ReadingQueue::add(const service::ReadingPtr& reading) {
    offer(group_of(*reading), reading);
}

void ReadingQueue::offer(const GroupStatePtr& group, const service::ReadingPtr& reading) {
    if (!passes_filter(*group, *reading)) {
        group->latest = reading;
        return;
    }
    if (settings_.every > Duration() && group->accepted &&
        (group->held || loop_.now() < group->accepted_at + settings_.every) &&
        !has_changed_state(*group->accepted, *reading)) {
        group->latest = reading;
        hold(group);
        return;
    }
    if (group->unsent) {
        sender_.pump(); // The previous reading may have come so recently that no pump has run.
        spool_if_unsent(*group);
    }
    group->latest = group->accepted = reading;
    group->accepted_at = loop_.now();
    group->unsent = true;
    if (disconnected_) {
        spool_if_unsent(*group);
    } else {
        enqueue(group);
    }
}

void ReadingQueue::hold(const GroupStatePtr& group) {
    if (!std::exchange(group->held, true)) {
        held_.emplace(group->accepted_at + settings_.every, group);
        schedule_release();
    }
}

/// Groups that are due at nearly the same time leave together, and are due together from then on.
/// They then share TCP segments and a probe, which saves up to a quarter of a metered link's bytes.
void ReadingQueue::schedule_release() {
    constexpr int gatherings_in_every = 30;
    hold_timer_.cancel();
    if (!held_.empty()) {
        const Instant limit = held_.begin()->first + settings_.every / gatherings_in_every;
        hold_timer_.start(std::prev(held_.upper_bound(limit))->first - loop_.now());
    }
}

void ReadingQueue::release_held() {
    while (!held_.empty() && held_.begin()->first <= loop_.now()) {
        if (const GroupStatePtr group = held_.extract(held_.begin()).mapped().lock()) {
            group->held = false;
            if (const service::ReadingPtr newest = group->latest; newest != group->accepted) {
                offer(group, newest);
            }
        }
    }
    schedule_release();
}

const ReadingQueue::GroupStatePtr& ReadingQueue::group_of(const service::Reading& reading) {
    auto& groups = devices_[reading.device];
    const auto& name = reading.info().name;
    for (const auto& group : groups) {
        if (group->latest->info().name == name) {
            return group;
        }
    }
    return groups.emplace_back(std::make_shared<GroupState>());
}

bool ReadingQueue::passes_filter(const GroupState& group, const service::Reading& reading) const {
    const auto& rules = settings_.on_change;
    return !rules || !group.accepted || loop_.now() - group.accepted_at >= rules->heartbeat ||
           has_changed(*group.accepted, reading, *rules);
}

void ReadingQueue::enqueue(const GroupStatePtr& group) {
    if (!std::exchange(group->queued, true)) {
        queue_.emplace_back(group);
        sender_.wake();
    }
}

void ReadingQueue::spool_if_unsent(GroupState& group) {
    if (std::exchange(group.unsent, false)) {
        spooler_.add(*group.accepted);
    }
}

bool ReadingQueue::send_next() {
    GroupStatePtr group;
    for (; !group && !queue_.empty(); queue_.pop_front()) {
        group = queue_.front().lock();
    }
    if (!group) {
        return false;
    }
    group->queued = false;
    group->accepted = group->latest;
    const bool is_new = std::exchange(group->unsent, false);
    send_(*group->latest, [this, reading = group->latest, is_new](SendResult result) {
        if (result != SendResult::acknowledged) {
            on_failure(*reading, is_new, result);
        }
    });
    return true;
}

void ReadingQueue::on_failure(const service::Reading& reading, bool is_new, SendResult result) {
    if (is_new && result == SendResult::refused) {
        spooler_.count_dropped();
    } else if (is_new) {
        spooler_.add(reading);
    }
    skipped_ = skipped_ || is_skipped(result);
    if (const auto groups = devices_.find(reading.device);
        result == SendResult::deferred && groups != devices_.end()) {
        for (const GroupStatePtr& group : groups->second) {
            if (group->latest.get() == &reading || group->accepted.get() == &reading) {
                enqueue(group);
            }
        }
    }
}

void ReadingQueue::on_retry() {
    if (std::exchange(skipped_, false)) {
        repeat();
    }
}

void ReadingQueue::update(const service::DeviceView& device) {
    const auto found = devices_.find(device.id);
    if (found == devices_.end()) {
        return;
    }
    std::erase_if(found->second, [&device](const GroupStatePtr& group) {
        return std::ranges::none_of(device.polled, [&](const service::PolledGroup& polled) {
            return device.description->groups[polled.group].name == group->latest->info().name;
        });
    });
}

void ReadingQueue::remove(const std::string& device) {
    devices_.erase(device);
}

void ReadingQueue::repeat() {
    for (const auto& [id, groups] : devices_) {
        std::ranges::for_each(groups, [this](const GroupStatePtr& group) { enqueue(group); });
    }
}

void ReadingQueue::on_connected() {
    disconnected_ = false;
    spooler_.flush();
    repeat();
}

void ReadingQueue::on_disconnected() {
    disconnected_ = true;
    for (const auto& queued : std::exchange(queue_, {})) {
        if (const auto group = queued.lock()) {
            group->queued = false;
            spool_if_unsent(*group);
        }
    }
}

} // namespace busbar::delivery
