#include "mqtt/formats/busbar/value_publisher.hpp"

#include <algorithm>
#include <random>

#include "support/text.hpp"

namespace busbar::mqtt {
namespace {

std::int64_t random_serial() {
    std::random_device source;
    return std::uniform_int_distribution<std::int64_t>(1, std::int64_t{1} << 53)(source);
}

} // namespace

std::string bare_text(const Value& value) {
    if (!value.is_text() && !value.is_list()) {
        return value.dump();
    }
    const std::string words = value.is_text() ? value.text() : text::join(value.items(), ",");
    return words.empty() ? "none" : words;
}

ValuePublisher::ValuePublisher(const FormatContext& context, const Topics& topics)
    : context_(context), topics_(topics), first_serial_(random_serial()) {}

void ValuePublisher::add(const service::Reading& reading) {
    DevicePtr& device = devices_[reading.device];
    if (!device) {
        device = std::make_shared<Device>(Device{.id = reading.device});
    }
    Group& group = device->groups[reading.group];
    if (group.description != reading.description) {
        group = {reading.description, std::vector<Point>(reading.values.size())};
        device->until_marker = 0;
    }
    // A reconnection brings no number ahead of its time, if the broker still has the last one.
    const Instant now = context_.loop.now();
    const bool early =
        std::exchange(group.reconnected, false) && now < group.updated_at + context_.settings.every;
    group.updated_at = early ? group.updated_at : now;
    group.next = 0;
    for (std::size_t i = 0; i < group.points.size(); ++i) {
        Point& point = group.points[i];
        const bool waits =
            early && !point.due && point.value.is_number() && reading.values[i].is_number();
        if (point.value != reading.values[i] && !waits) {
            point = {.value = reading.values[i]};
        }
        if (point.due) {
            enqueue(device);
        }
    }
}

void ValuePublisher::update(const service::DeviceView& device) {
    if (const auto found = devices_.find(device.id); found != devices_.end()) {
        std::erase_if(found->second->groups, [&device](const auto& entry) {
            return entry.second.description != device.description ||
                   std::ranges::count(device.polled, entry.first, &service::PolledGroup::group) ==
                       0;
        });
    }
}

void ValuePublisher::on_marker(const std::string& device, const std::string& payload) {
    const Serial serial = text::parse_integer(payload).value_or(0);
    if (const auto found = devices_.find(device);
        found != devices_.end() && serial > first_serial_ && serial <= serial_) {
        found->second->marker = serial;
    }
}

void ValuePublisher::enqueue(const DevicePtr& device) {
    if (!std::exchange(device->queued, true)) {
        queue_.emplace_back(device);
        context_.sender.wake();
    }
}

bool ValuePublisher::send_next() {
    while (!queue_.empty()) {
        const DevicePtr device = queue_.front().lock();
        queue_.pop_front();
        if (!device) {
            continue;
        }
        if (send_due_value(device)) {
            queue_.emplace_front(device);
            return true;
        }
        device->queued = false;
        if (device->until_marker <= 0) {
            device->until_marker = values_per_marker;
            context_.sender.send({.topic = topics_.marker(device->id, marker_name),
                                  .payload = std::to_string(serial_),
                                  .qos = context_.settings.qos,
                                  .retain = true});
            return true;
        }
    }
    return false;
}

bool ValuePublisher::send_due_value(const DevicePtr& device) {
    for (auto& [index, group] : device->groups) {
        while (group.next < group.points.size() && !group.points[group.next].due) {
            ++group.next;
        }
        if (group.next == group.points.size()) {
            continue;
        }
        Point& point = group.points[group.next];
        point.due = false;
        point.sent = ++serial_;
        --device->until_marker;
        const PointInfo& info = group.description->groups[index].points[group.next];
        context_.sender.send(
            {.topic = topics_.of(device->id, "value", info.name),
             .payload = bare_text(point.value),
             .qos = context_.settings.qos,
             .retain = true,
             .done = [this, owner = std::weak_ptr(device), serial = serial_](SendResult result) {
                 // The marker will show whether a lost message has arrived.
                 if (result != SendResult::acknowledged && result != SendResult::lost &&
                     !owner.expired()) {
                     on_failure(owner.lock(), serial, result);
                 }
             }});
        return true;
    }
    return false;
}

void ValuePublisher::on_failure(const DevicePtr& device, Serial serial, SendResult result) {
    for (auto& [index, group] : device->groups) {
        if (const auto point = std::ranges::find(group.points, serial, &Point::sent);
            point != group.points.end()) {
            point->sent = not_sent;
            point->due = result == SendResult::deferred;
            group.next = 0;
            enqueue(device);
        }
    }
}

void ValuePublisher::repeat_after(Serial serial, Device& device) {
    for (auto& [index, group] : device.groups) {
        group.next = 0;
        for (Point& point : group.points) {
            if (point.sent > serial) {
                point.sent = not_sent;
                point.due = true;
                device.until_marker = 0;
            }
        }
    }
}

void ValuePublisher::on_connected() {
    for (const auto& [id, device] : devices_) {
        repeat_after(device->marker, *device);
        // The values may be as old as the outage, so they wait for the state, which follows.
        for (auto& [index, group] : device->groups) {
            group.next = group.points.size();
            group.reconnected = true;
        }
    }
}

void ValuePublisher::on_disconnected() {
    queue_.clear();
    for (const auto& [id, device] : devices_) {
        device->marker = 0;
        device->queued = false;
    }
}

void ValuePublisher::on_retry() {
    for (const auto& [id, device] : devices_) {
        repeat_after(serial_, *device);
        enqueue(device);
    }
}

} // namespace busbar::mqtt
