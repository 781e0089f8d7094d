#pragma once

#include <map>
#include <set>

#include "mqtt/client/message_sender.hpp"
#include "mqtt/formats/busbar/topics.hpp"
#include "service/state/views.hpp"

namespace busbar::mqtt {

Message status_message(std::string topic, bool online);

/// Publishes the `status` topics of the bridge and its devices.
class AvailabilityPublisher final : public delivery::MessageSource {
public:
    AvailabilityPublisher(const Topics& topics, MessageSender& sender)
        : topics_(topics), sender_(sender) {}

    /// A device that is still connecting has no status yet.
    void update(const service::DeviceView& device);
    void remove(const std::string& device);
    /// Call it when the broker publishes the will of an earlier connection late.
    void repeat_online();
    /// Publishes `offline` for the bridge, and then for each device.
    void sign_off();

    bool send_next() override;
    bool busy() const override { return !due_.empty(); }
    void on_connected() override;
    void on_retry() override;

private:
    void make_due(const std::string& device);

    const Topics& topics_;
    MessageSender& sender_;
    std::map<std::string, bool> online_;
    std::set<std::string> due_; ///< The empty id stands for the bridge, and comes first.
    std::set<std::string> skipped_;
    bool signed_off_ = false;
};

} // namespace busbar::mqtt
