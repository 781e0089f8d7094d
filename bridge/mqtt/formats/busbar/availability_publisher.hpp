#pragma once

#include <map>
#include <set>

#include "delivery/sender.hpp"
#include "mqtt/formats/busbar/topics.hpp"
#include "service/state/views.hpp"

namespace busbar::mqtt {

/// The `status` topics of the bridge and its devices. The Asio thread only.
class AvailabilityPublisher final : public MessageSource {
public:
    AvailabilityPublisher(const Topics& topics, Sender& sender)
        : topics_(topics), sender_(sender) {}

    /// A device that is still connecting has no status to tell.
    void update(const service::DeviceView& device);
    void remove(const std::string& device);
    /// Says `online` again, after the will of an earlier connection came late.
    void reassert();
    /// Says `offline` for the bridge, and then for each device.
    void sign_off();

    std::optional<Message> next() override;
    bool busy() const override { return bridge_due_ || !due_.empty(); }
    void on_opened() override;

private:
    const Topics& topics_;
    Sender& sender_;
    std::map<std::string, bool> online_;
    std::set<std::string> due_;
    bool bridge_due_ = false;
    bool signed_off_ = false;
};

} // namespace busbar::mqtt
