#include "mqtt/formats/busbar/availability_publisher.hpp"

#include <utility>

namespace busbar::mqtt {
namespace {

Message status_message(std::string topic, bool online) {
    return {.topic = std::move(topic), .payload = online ? "online" : "offline", .retain = true};
}

} // namespace

void Statuses::update(const service::DeviceView& device) {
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

void Statuses::remove(const std::string& device) {
    online_.erase(device);
    due_.erase(device);
}

void Statuses::reassert() {
    if (!signed_off_) {
        bridge_due_ = true;
        sender_.wake();
    }
}

void Statuses::sign_off() {
    signed_off_ = true;
    on_opened();
    sender_.wake();
}

std::optional<Message> Statuses::next() {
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

void Statuses::on_opened() {
    bridge_due_ = true;
    for (const auto& [device, online] : online_) {
        due_.insert(device);
    }
}

} // namespace busbar::mqtt
