#include "mqtt/formats/busbar/availability_publisher.hpp"

#include <utility>

namespace busbar::mqtt {
namespace {

Message status_message(std::string topic, bool online) {
    return {.topic = std::move(topic), .payload = online ? "online" : "offline", .retain = true};
}

} // namespace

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

void AvailabilityPublisher::reassert() {
    if (!signed_off_) {
        bridge_due_ = true;
        sender_.wake();
    }
}

void AvailabilityPublisher::sign_off() {
    signed_off_ = true;
    on_opened();
    sender_.wake();
}

std::optional<Message> AvailabilityPublisher::next() {
    if (std::exchange(bridge_due_, false)) {
        return status_message(topics_.status(), !signed_off_);
    }
    if (due_.empty()) {
        return std::nullopt;
    }
    const auto device = due_.extract(due_.begin());
    return status_message(topics_.of(device.value(), "status"),
                          online_.at(device.value()) && !signed_off_);
}

void AvailabilityPublisher::on_opened() {
    bridge_due_ = true;
    for (const auto& [device, online] : online_) {
        due_.insert(device);
    }
}

} // namespace busbar::mqtt
