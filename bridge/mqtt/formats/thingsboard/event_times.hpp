#pragma once

#include <deque>
#include <map>

#include "mqtt/formats/format.hpp"

namespace busbar::mqtt::thingsboard {

/// The device under which ThingsBoard stores the event, or the empty id of the gateway. An event
/// must not create a device for a mistyped id, or a device whose type is not known yet.
std::string owner_of(const Event& event, const service::Api& api);

/// ThingsBoard keeps one value for each device, key and millisecond, and one poll may raise several
/// alarms. So an event takes the first free millisecond, and the same one if it is sent again.
class EventTimes {
public:
    explicit EventTimes(const FormatContext& context) : context_(context) {}

    /// False while it reads the events before the first one, which an earlier run has sent.
    bool is_ready_for(const Event& event);
    Timestamp time_of(const Event& event, const std::string& owner);

private:
    using Slot = std::pair<std::string, Timestamp>;

    const FormatContext& context_;
    std::map<Slot, std::int64_t> event_ids_;
    std::deque<Slot> oldest_first_;
    bool reading_ = false;
    bool ready_ = false;
    async::Lifetime lifetime_;
};

} // namespace busbar::mqtt::thingsboard
