#include "mqtt/formats/thingsboard/device_sessions.hpp"

#include <utility>

namespace busbar::mqtt::thingsboard {
namespace {

using service::DeviceStatus;

/// A `disconnect` waits this long for further messages, such as the event `offline`. A message that
/// has failed is repeated after the same time.
constexpr Duration quiet_time = std::chrono::milliseconds(500);

Json attributes_of(const service::DeviceView& view) {
    Json attributes = Json::object({{"name", view.name}});
    if (view.description) {
        attributes.add("model", view.description->model);
    }
    if (!view.firmware.empty()) {
        attributes.add("firmware", view.firmware);
    }
    return attributes;
}

} // namespace

void DeviceSessions::update(const service::DeviceView& view) {
    Device& device = devices_[view.id];
    if (std::exchange(device.status, view.status) != view.status) {
        device.quiet_since = context_.loop.now();
    }
    if (view.description && device.model != view.description->model) {
        device.model = view.description->model;
        device.connect_sent = false;
    }
    device.attributes = attributes_of(view);
    due_.insert(view.id);
    context_.sender.wake();
}

void DeviceSessions::remove(const std::string& id) {
    devices_[id].status = DeviceStatus::offline;
    due_.insert(id);
    context_.sender.wake();
}

void DeviceSessions::sign_off() {
    signed_off_ = true;
    queue_.hold_back_others(true);
    review_all();
}

delivery::SendHandler DeviceSessions::use(const std::string& id, delivery::SendHandler done,
                                          bool is_live) {
    Device& device = devices_[id];
    if (!device.connect_sent && (is_live || !device.exists)) {
        connect(id, device);
    }
    return track(device, std::move(done));
}

DeviceSessions::Session DeviceSessions::session_of(const std::string& id) const {
    const auto found = devices_.find(id);
    return found == devices_.end() ? Session() : found->second.session;
}

bool DeviceSessions::send_next() {
    if (due_.empty()) {
        return false;
    }
    const std::string id = std::move(due_.extract(due_.begin()).value());
    review(id, devices_.at(id));
    return true;
}

void DeviceSessions::on_disconnected() {
    ++connection_;
    for (auto& [id, device] : devices_) {
        device.connect_sent = false;
        device.sent_attributes = Json();
        device.session.opened_at.reset();
    }
}

void DeviceSessions::review_all() {
    for (const auto& [id, device] : devices_) {
        due_.insert(id);
    }
    context_.sender.wake();
}

void DeviceSessions::review(const std::string& id, Device& device) {
    const bool is_online = device.status == DeviceStatus::online && !signed_off_;
    if (!device.connect_sent && (is_online || creating_.contains(id))) {
        connect(id, device);
    }
    if (is_online) {
        if (device.exists &&
            std::exchange(device.sent_attributes, device.attributes) != device.attributes) {
            const auto on_result = [&device](SendResult result) {
                if (result != SendResult::acknowledged) {
                    device.sent_attributes = Json();
                }
            };
            queue_.add({attributes_message(id, device.attributes)}, track(device, on_result));
        }
    } else if (device.session.opened_at && signed_off_) {
        disconnect(id, device);
    } else if (device.session.opened_at && device.status == DeviceStatus::offline) {
        // ThingsBoard ignores a `disconnect` while it is still opening the session.
        if (device.unanswered == 0 && context_.loop.now() >= device.quiet_since + quiet_time) {
            disconnect(id, device);
        } else {
            review_timer_.start(quiet_time);
        }
    }
}

void DeviceSessions::connect(const std::string& id, Device& device) {
    set_creating(id, !device.exists);
    // What an earlier run has stored may be ready before the device has told its model.
    if (device.model.empty() && device.status == DeviceStatus::connecting &&
        context_.loop.now() < identified_by_) {
        review_timer_.start(quiet_time);
        return;
    }
    device.connect_sent = true;
    const auto on_result = [this, id, &device](SendResult result) {
        set_creating(id, false);
        if (result == SendResult::acknowledged) {
            device.exists = true;
            due_.insert(id);
        } else if (result == SendResult::deferred) {
            connect(id, device);
        } else {
            device.connect_sent = false;
        }
    };
    queue_.add({connect_message(id, device.model)}, track(device, on_result));
}

void DeviceSessions::set_creating(const std::string& id, bool creating) {
    if (creating) {
        creating_.insert(id);
    } else {
        creating_.erase(id);
    }
    queue_.hold_back_others(signed_off_ || !creating_.empty());
}

void DeviceSessions::disconnect(const std::string& id, Device& device) {
    device.connect_sent = false;
    const auto opened_at = std::exchange(device.session.opened_at, std::nullopt);
    queue_.add({disconnect_message(id)}, [this, &device, opened_at](SendResult result) {
        if (result != SendResult::acknowledged && !device.session.opened_at) {
            device.session.opened_at = opened_at;
            review_timer_.start(quiet_time);
        }
    });
}

delivery::SendHandler DeviceSessions::track(Device& device, delivery::SendHandler done) {
    if (!device.session.opened_at) {
        device.session = {device.session.number + 1, context_.loop.now()};
    }
    ++device.unanswered;
    return [this, &device, done = std::move(done)](SendResult result) {
        --device.unanswered;
        device.quiet_since = context_.loop.now();
        if (device.status != DeviceStatus::online || result != SendResult::acknowledged) {
            review_timer_.start(quiet_time);
        }
        done(result);
    };
}

} // namespace busbar::mqtt::thingsboard
