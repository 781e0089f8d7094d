#include "mqtt/formats/busbar/availability_publisher.hpp"

#include <utility>

namespace busbar::mqtt {

Message status_message(std::string topic, bool online) {
    return {.topic = std::move(topic), .payload = online ? "online" : "offline", .retain = true};
}

void AvailabilityPublisher::update(const service::DeviceView& device) {
    if (device.status == service::DeviceStatus::connecting) {
        return;
    }
    const bool online = device.status == service::DeviceStatus::online;
    const auto [entry, added] = online_.try_emplace(device.id, online);
    if (std::exchange(entry->second, online) != online || added) {
        due_.insert(device.id);
        sender_.wake();
    }
}

void AvailabilityPublisher::remove(const std::string& device) {
    online_.erase(device);
    due_.erase(device);
}

void AvailabilityPublisher::repeat_online() {
    if (!signed_off_) {
        bridge_due_ = true;
        sender_.wake();
    }
}

void AvailabilityPublisher::sign_off() {
    signed_off_ = true;
    on_connected();
    sender_.wake();
}

bool AvailabilityPublisher::send_next() {
    if (std::exchange(bridge_due_, false)) {
        sender_.send(status_message(topics_.status(), !signed_off_));
        return true;
    }
    if (due_.empty()) {
        return false;
    }
    const auto device = std::move(due_.extract(due_.begin()).value());
    sender_.send(status_message(topics_.of(device, "status"), online_.at(device) && !signed_off_));
    return true;
}

void AvailabilityPublisher::on_connected() {
    bridge_due_ = true;
    for (const auto& [device, online] : online_) {
        due_.insert(device);
    }
}

} // namespace busbar::mqtt
