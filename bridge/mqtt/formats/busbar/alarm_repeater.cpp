#include "mqtt/formats/busbar/alarm_repeater.hpp"

#include <algorithm>
#include <ranges>

namespace busbar::mqtt {
namespace {

/// The subscriber reads the announcements first, and only then subscribes to the events.
constexpr Duration repeat_delay = std::chrono::seconds(2);
constexpr int events_searched = 1000;

} // namespace

Message event_message(const Topics& topics, const Event& event) {
    return {.topic = event.is_of_bridge() ? topics.event() : topics.of(event.device, "event"),
            .payload = to_json(event).dump()};
}

void AlarmRepeater::repeat() {
    returned_at_ = context_.loop.wall_time();
    events_.clear();
    for (const auto& device : context_.api.devices()) {
        (device->status == service::DeviceStatus::online ? due_ : not_online_).insert(device->id);
    }
    delay_.cancel();
    delay_.start(repeat_delay);
}

void AlarmRepeater::on_online(const std::string& device) {
    if (not_online_.erase(device) > 0) {
        due_.insert(device);
        delay_.start(repeat_delay);
    }
}

void AlarmRepeater::fetch(const std::string& device) {
    fetching_ = true;
    const EventQuery query{
        .device = device, .limit = events_searched, .types = {EventType::alarm_raised}};
    context_.store.events(query).then(lifetime_.guard([this, device](const auto& pending) {
        fetching_ = false;
        try {
            std::set<std::string> seen;
            for (const auto events = pending.get();
                 const Event& event : std::views::reverse(events)) {
                if (seen.insert(event.details["alarm"].text()).second &&
                    event.time <= returned_at_) {
                    events_.push_front(event);
                }
            }
        } catch (const Error&) {
            due_.insert(device);
            delay_.start(repeat_delay);
        }
        context_.sender.wake();
    }));
}

bool AlarmRepeater::send_next() {
    if (delay_.running() || fetching_ || !busy() || first_.busy()) {
        return false;
    }
    if (events_.empty()) {
        if (const auto device = due_.extract(due_.begin());
            !context_.api.alarms(device.value()).empty()) {
            fetch(device.value());
        }
        return true;
    }
    const Event event = std::move(events_.front());
    events_.pop_front();
    if (std::ranges::count(context_.api.alarms(event.device), event.details["alarm"].text(),
                           &service::StandingAlarm::code) > 0) {
        Message message = event_message(topics_, event);
        message.done = [this, event](SendResult result) {
            if (result == SendResult::lost || result == SendResult::deferred) {
                events_.push_front(event);
            }
        };
        context_.sender.send(std::move(message));
    }
    return true;
}

} // namespace busbar::mqtt
