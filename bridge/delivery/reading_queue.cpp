#include "delivery/reading_queue.hpp"

#include <algorithm>

#include "delivery/on_change.hpp"

namespace busbar::mqtt {

ReadingQueue::ReadingQueue(const Settings& settings, const Topics& topics, Sender& sender,
                           Spooler& spooler)
    : settings_(settings), topics_(topics), sender_(sender), spooler_(spooler) {}

void ReadingQueue::add(const service::ReadingPtr& reading) {
    const auto& slot = slot_for(*reading);
    if (!is_news(*slot, *reading)) {
        slot->latest = reading;
        return;
    }
    if (slot->owed) {
        sender_.pump(); // The one before may have come only just now.
        spool_if_owed(*slot);
    }
    slot->latest = slot->news = reading;
    slot->news_time = SteadyClock::now();
    slot->owed = true;
    if (broker_away_) {
        spool_if_owed(*slot);
    } else {
        enqueue(slot);
    }
}

const ReadingQueue::GroupStatePtr& ReadingQueue::slot_for(const service::Reading& reading) {
    auto& slots = devices_[reading.device];
    const auto& group = reading.info().name;
    for (const auto& slot : slots) {
        if (slot->latest->info().name == group) {
            return slot;
        }
    }
    slots.push_back(std::make_shared<GroupState>());
    slots.back()->topic = topics_.of(reading.device, "state", group);
    return slots.back();
}

bool ReadingQueue::is_news(const GroupState& slot, const service::Reading& reading) const {
    const auto& rules = settings_.on_change;
    return !rules || !slot.news || SteadyClock::now() - slot.news_time >= rules->heartbeat ||
           has_changed(*slot.news, reading, *rules);
}

void ReadingQueue::enqueue(const GroupStatePtr& slot) {
    if (!std::exchange(slot->queued, true)) {
        queue_.emplace_back(slot);
        sender_.wake();
    }
}

void ReadingQueue::spool_if_owed(GroupState& slot) {
    if (std::exchange(slot.owed, false)) {
        spooler_.add(*slot.news);
    }
}

std::optional<Message> ReadingQueue::next() {
    GroupStatePtr slot;
    for (; !slot && !queue_.empty(); queue_.pop_front()) {
        slot = queue_.front().lock();
    }
    if (!slot) {
        return std::nullopt;
    }
    slot->queued = false;
    slot->news = slot->latest;
    Message message{.topic = slot->topic,
                    .payload = slot->latest->json,
                    .qos = settings_.qos,
                    .retain = settings_.retain};
    if (std::exchange(slot->owed, false) && settings_.qos > 0) {
        message.done = [this, reading = slot->latest](SendResult delivery) {
            if (delivery == SendResult::lost) {
                spooler_.add(*reading);
            }
        };
    }
    return message;
}

void ReadingQueue::update(const service::DeviceView& device) {
    const auto found = devices_.find(device.id);
    if (found == devices_.end()) {
        return;
    }
    std::erase_if(found->second, [&device](const GroupStatePtr& slot) {
        return std::ranges::none_of(device.polled, [&](const service::PolledGroup& polled) {
            return device.description->groups[polled.group].name == slot->latest->info().name;
        });
    });
}

void ReadingQueue::remove(const std::string& device) {
    devices_.erase(device);
}

void ReadingQueue::repeat() {
    for (const auto& [id, slots] : devices_) {
        std::ranges::for_each(slots, [this](const GroupStatePtr& slot) { enqueue(slot); });
    }
}

void ReadingQueue::on_opened() {
    broker_away_ = false;
    spooler_.flush();
    repeat();
}

void ReadingQueue::on_closed() {
    broker_away_ = true;
    for (const auto& queued : std::exchange(queue_, {})) {
        if (const auto slot = queued.lock()) {
            slot->queued = false;
            spool_if_owed(*slot);
        }
    }
}

} // namespace busbar::mqtt
