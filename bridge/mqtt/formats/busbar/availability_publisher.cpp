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
        make_due(device.id);
    }
}

void AvailabilityPublisher::remove(const std::string& device) {
    online_.erase(device);
    due_.erase(device);
}

void AvailabilityPublisher::repeat_online() {
    if (!signed_off_) {
        make_due({});
    }
}

void AvailabilityPublisher::sign_off() {
    signed_off_ = true;
    on_connected();
    sender_.wake();
}

void AvailabilityPublisher::make_due(const std::string& device) {
    if (device.empty() || online_.contains(device)) {
        due_.insert(device);
        sender_.wake();
    }
}

bool AvailabilityPublisher::send_next() {
    if (due_.empty()) {
        return false;
    }
    const auto device = std::move(due_.extract(due_.begin()).value());
    Message message = device.empty() ? status_message(topics_.status(), !signed_off_)
                                     : status_message(topics_.of(device, "status"),
                                                      online_.at(device) && !signed_off_);
    message.done = [this, device](SendResult result) {
        if (result == SendResult::deferred) {
            make_due(device);
        } else if (result != SendResult::acknowledged) {
            skipped_.insert(device);
        }
    };
    sender_.send(std::move(message));
    return true;
}

void AvailabilityPublisher::on_retry() {
    for (const std::string& device : std::exchange(skipped_, {})) {
        make_due(device);
    }
}

void AvailabilityPublisher::on_connected() {
    skipped_.clear();
    due_.emplace();
    for (const auto& [device, online] : online_) {
        due_.insert(device);
    }
}

} // namespace busbar::mqtt
