#pragma once

#include <deque>
#include <set>

#include "mqtt/formats/busbar/topics.hpp"
#include "mqtt/formats/format.hpp"

namespace busbar::mqtt {

Message event_message(const Topics& topics, const Event& event);

/// Publishes the events of the alarms that still stand once more, for a subscriber that was away
/// while the broker was not. The events keep their ids, so other subscribers can ignore them.
class AlarmRepeater final : public delivery::MessageSource {
public:
    /// Nothing is sent while `first` is busy.
    AlarmRepeater(const FormatContext& context, const Topics& topics, const MessageSource& first)
        : context_(context), topics_(topics), first_(first) {}

    /// The subscriber is back.
    void repeat();
    /// The alarms of a device are known only while it is online.
    void on_online(const std::string& device);

    bool send_next() override;
    bool busy() const override { return !due_.empty() || !events_.empty(); }

private:
    void fetch(const std::string& device);

    const FormatContext& context_;
    const Topics& topics_;
    const MessageSource& first_;
    Timestamp returned_at_;
    std::set<std::string> due_;
    std::set<std::string> not_online_;
    std::deque<Event> events_;
    bool fetching_ = false;
    async::Timer delay_{context_.loop, [this] { context_.sender.wake(); }};
    async::Lifetime lifetime_;
};

} // namespace busbar::mqtt
