#pragma once

#include <map>
#include <set>

#include "mqtt/formats/thingsboard/paced_queue.hpp"

namespace busbar::mqtt::thingsboard {

/// Connects and disconnects the devices, and sends their attributes.
///
/// Any message of a device opens a session for it in ThingsBoard. If the device does not exist, the
/// message also creates it, and only `connect` gives it a type. So other messages wait for the
/// answer to the first `connect`, and `disconnect` follows the last message of a device that is
/// offline.
class DeviceSessions final : public delivery::MessageSource {
public:
    struct Session {
        std::uint64_t number = 0;         ///< Counts the sessions of one device, from 1.
        std::optional<Instant> opened_at; ///< None while the session is closed.
    };

    DeviceSessions(const FormatContext& context, SessionLimits& limits)
        : context_(context), queue_(context, limits, nullptr, this) {}

    /// It must be ahead of the queues with the devices' other messages.
    PacedQueue& queue() { return queue_; }

    void update(const service::DeviceView& view);
    void remove(const std::string& id);
    /// Disconnects every device. Other messages would connect it again, so they are not sent.
    void sign_off();

    /// Call it before a message of the device is queued, and give that message the handler that it
    /// returns. `is_live` says that the device has just answered, which its status may not yet
    /// show.
    delivery::SendHandler use(const std::string& id, delivery::SendHandler done,
                              bool is_live = false);
    Session session_of(const std::string& id) const;
    /// Changes when a connection to ThingsBoard ends.
    std::uint64_t connection() const { return connection_; }

    bool send_next() override;
    bool busy() const override { return !due_.empty(); }
    void on_connected() override { review_all(); }
    void on_disconnected() override;

private:
    struct Device {
        service::DeviceStatus status = service::DeviceStatus::offline;
        std::string model;
        Json attributes;
        Json sent_attributes;
        bool exists = false;       ///< ThingsBoard has acknowledged a `connect`.
        bool connect_sent = false; ///< In the present session.
        Session session;
        int unanswered = 0;
        Instant quiet_since{};
    };

    void review_all();
    void review(const std::string& id, Device& device);
    void connect(const std::string& id, Device& device);
    void set_creating(const std::string& id, bool creating);
    void disconnect(const std::string& id, Device& device);
    delivery::SendHandler track(Device& device, delivery::SendHandler done);

    const FormatContext& context_;
    PacedQueue queue_;
    std::map<std::string, Device> devices_; ///< A removed device stays, as its backlog may too.
    std::set<std::string> due_;
    std::set<std::string> creating_; ///< Their first `connect` is due, or has no answer yet.
    const Instant identified_by_ = context_.loop.now() + std::chrono::seconds(10);
    std::uint64_t connection_ = 0;
    bool signed_off_ = false;
    async::Timer review_timer_{context_.loop, [this] { review_all(); }};
};

} // namespace busbar::mqtt::thingsboard
