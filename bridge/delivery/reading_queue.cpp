#include "delivery/reading_queue.hpp"

#include <algorithm>

#include "delivery/on_change.hpp"

namespace busbar::mqtt {

States::States(const Settings& settings, const Topics& topics, Sender& sender, Spooler& spooler)
    : settings_(settings), topics_(topics), sender_(sender), spooler_(spooler) {}

void States::add(const service::ReadingPtr& reading) {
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

const States::SlotPtr& States::slot_for(const service::Reading& reading) {
    auto& slots = devices_[reading.device];
    const auto& group = reading.info().name;
    for (const auto& slot : slots) {
        if (slot->latest->info().name == group) {
            return slot;
        }
    }
    slots.push_back(std::make_shared<Slot>());
    slots.back()->topic = topics_.of(reading.device, "state", group);
    return slots.back();
}

bool States::is_news(const Slot& slot, const service::Reading& reading) const {
    const auto& rules = settings_.on_change;
    return !rules || !slot.news || SteadyClock::now() - slot.news_time >= rules->heartbeat ||
           has_changed(*slot.news, reading, *rules);
}

void States::enqueue(const SlotPtr& slot) {
    if (!std::exchange(slot->queued, true)) {
        queue_.emplace_back(slot);
        sender_.wake();
    }
}

void States::spool_if_owed(Slot& slot) {
    if (std::exchange(slot.owed, false)) {
        spooler_.add(*slot.news);
    }
}

std::optional<Message> States::next() {
    SlotPtr slot;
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
        message.done = [this, reading = slot->latest](Delivery delivery) {
            if (delivery == Delivery::lost) {
                spooler_.add(*reading);
            }
        };
    }
    return message;
}

void States::update(const service::DeviceView& device) {
    const auto found = devices_.find(device.id);
    if (found == devices_.end()) {
        return;
    }
    std::erase_if(found->second, [&device](const SlotPtr& slot) {
        return std::ranges::none_of(device.polled, [&](const service::PolledGroup& polled) {
            return device.description->groups[polled.group].name == slot->latest->info().name;
        });
    });
}

void States::remove(const std::string& device) {
    devices_.erase(device);
}

void States::repeat() {
    for (const auto& [id, slots] : devices_) {
        std::ranges::for_each(slots, [this](const SlotPtr& slot) { enqueue(slot); });
    }
}

void States::on_opened() {
    broker_away_ = false;
    spooler_.flush();
    repeat();
}

void States::on_closed() {
    broker_away_ = true;
    for (const auto& queued : std::exchange(queue_, {})) {
        if (const auto slot = queued.lock()) {
            slot->queued = false;
            spool_if_owed(*slot);
        }
    }
}

} // namespace busbar::mqtt
