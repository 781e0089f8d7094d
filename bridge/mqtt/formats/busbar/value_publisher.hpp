#pragma once

#include <deque>
#include <map>

#include "mqtt/formats/busbar/topics.hpp"
#include "mqtt/formats/format.hpp"

namespace busbar::mqtt {

/// The payload of a value topic. It is never empty, as that would delete the retained message.
std::string bare_text(const Value& value);

/// Publishes each point of a state on a retained topic of its own, if its value has changed.
///
/// A reconnection repeats only the values that the broker may lack. To find them, each message has
/// a serial number, and the device's retained marker now and then gets the latest one. A broker
/// that shows a marker has all the earlier messages, even if it was restored from older data.
class ValuePublisher final : public delivery::MessageSource {
public:
    static constexpr std::string_view marker_name = "serial";
    static constexpr int values_per_marker = 24;

    ValuePublisher(const FormatContext& context, const Topics& topics);

    /// The state of this reading is being published.
    void add(const service::Reading& reading);
    /// Forgets the groups that the device no longer has in that form.
    void update(const service::DeviceView& device);
    void remove(const std::string& device) { devices_.erase(device); }
    /// The broker has shown the device's marker while connecting.
    void on_marker(const std::string& device, const std::string& payload);

    bool send_next() override;
    bool busy() const override { return !queue_.empty(); }
    void on_connected() override;
    void on_disconnected() override;
    void on_retry() override;

private:
    using Serial = std::int64_t;
    static constexpr Serial not_sent = std::numeric_limits<Serial>::max();

    struct Point {
        Value value;
        Serial sent = not_sent;
        bool due = true;
    };
    struct Group {
        std::shared_ptr<const Description> description;
        std::vector<Point> points;
        std::size_t next = 0; ///< The search for a point that is due goes on here.
        Instant updated_at;
        bool reconnected = false; ///< The next state is the one that each connection starts with.
    };
    struct Device {
        std::string id;
        std::map<std::size_t, Group> groups;
        Serial marker = 0;    ///< As the broker has shown it for this connection.
        int until_marker = 0; ///< The number of values after which the next marker is due.
        bool queued = false;
    };
    using DevicePtr = std::shared_ptr<Device>;

    void enqueue(const DevicePtr& device);
    /// Makes the values due whose last message is later than this one, or has failed.
    static void repeat_after(Serial serial, Device& device);
    bool send_due_value(const DevicePtr& device);
    void on_failure(const DevicePtr& device, Serial serial, SendResult result);

    const FormatContext& context_;
    const Topics& topics_;
    /// It is random, so that the marker of another run means nothing.
    const Serial first_serial_;
    Serial serial_ = first_serial_;
    std::map<std::string, DevicePtr> devices_;
    std::deque<std::weak_ptr<Device>> queue_;
};

} // namespace busbar::mqtt
