#include "mqtt/formats/thingsboard/event_times.hpp"

#include <utility>

#include "support/log.hpp"

namespace busbar::mqtt::thingsboard {
namespace {

constexpr int events_remembered = 1000;

} // namespace

std::string owner_of(const Event& event, const service::Api& api) {
    const bool may_be_unknown =
        event.type == EventType::offline || event.type == EventType::device_changed ||
        event.type == EventType::command || event.type == EventType::commands_refused;
    const auto device = api.device(event.device);
    return may_be_unknown && !(device && device->description) ? "" : event.device;
}

bool EventTimes::is_ready_for(const Event& event) {
    if (!std::exchange(reading_, true)) {
        context_.store.events({.before = event.id, .limit = events_remembered})
            .then(lifetime_.guard([this](const auto& pending) {
                try {
                    for (const Event& earlier : pending.get()) {
                        time_of(earlier, owner_of(earlier, context_.api));
                    }
                } catch (const Error& error) {
                    log::debug("cannot read the earlier events: {}", error.what());
                }
                ready_ = true;
                context_.sender.wake();
            }));
    }
    return ready_;
}

Timestamp EventTimes::time_of(const Event& event, const std::string& owner) {
    for (Slot slot{owner, event.time};; slot.second += std::chrono::milliseconds(1)) {
        const auto [entry, is_new] = event_ids_.try_emplace(slot, event.id);
        if (entry->second != event.id) {
            continue;
        }
        if (is_new) {
            oldest_first_.push_back(slot);
        }
        if (oldest_first_.size() > events_remembered) {
            event_ids_.erase(oldest_first_.front());
            oldest_first_.pop_front();
        }
        return slot.second;
    }
}

} // namespace busbar::mqtt::thingsboard
