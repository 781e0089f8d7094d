#pragma once

#include <map>
#include <set>

#include "mqtt/formats/sparkplug/bd_seq.hpp"
#include "mqtt/formats/sparkplug/device_metrics.hpp"
#include "mqtt/formats/sparkplug/primary_host.hpp"
#include "mqtt/formats/sparkplug/topics.hpp"

namespace busbar::mqtt::sparkplug {

inline constexpr const char* rebirth_metric = "Node Control/Rebirth";

/// The one numbered stream of an edge node. As a source it sends the births and deaths that are
/// due. When none is due, it sends the data for the other sources.
///
/// A device is born while it is online. A host takes data only from a device that is born, so an
/// offline or removed device is also born, with null values, while its backlog is sent.
class EdgeNode final : public delivery::MessageSource {
public:
    EdgeNode(const FormatContext& context, const NodeTopics& topics, const BdSeq& bd_seq,
             const PrimaryHost& host)
        : context_(context), topics_(topics), bd_seq_(bd_seq), host_(host) {}

    bool is_born() const { return born_; }
    bool takes_data() const { return born_ && due_.empty(); }

    /// The device is new, has changed or is gone.
    void update(const std::string& device);
    /// All births are sent again. Requests that come fast share one answer.
    void request_rebirth();

    /// False if a birth must go first.
    bool prepare_for(const store::SpooledState& state);
    // Call them only if it `takes_data`.
    void send(const service::Reading& reading, delivery::SendHandler done);
    void send(const store::SpooledState& state, delivery::SendHandler done);
    /// The node's own `event` metric carries the events of a device that is not born and online.
    void send(const Event& event, delivery::SendHandler done);

    bool send_next() override;
    bool busy() const override;
    void on_disconnected() override;
    void on_retry() override;

private:
    enum class Life { dead, online, replaying };
    /// Every message has QoS 0, so only the answer to a probe confirms it.
    enum class Confirmation { own_probe, next_probe };
    struct Device {
        Life life = Life::dead; ///< As the host knows it.
        /// They outlast a death, so that the aliases stay the same.
        DeviceMetrics points;
        std::vector<Metric> commands;
    };

    void forget_births();
    bool send_node_birth();
    /// Sends the next birth or death of a device, or returns false if the host is up to date.
    bool send_change_of(const std::string& id);
    void announce(const std::string& id, Life life, PayloadWriter payload);
    /// Null unless the host knows the device as it is now.
    Device* born_device(const std::string& id);
    /// Returns false if the Sender refuses the message or sets it aside. It then takes no `seq`.
    bool publish(std::string topic, PayloadWriter payload, Confirmation confirmation,
                 delivery::SendHandler done = {});
    void end_replays();
    void end_rebirth_pause();

    const FormatContext& context_;
    const NodeTopics& topics_;
    const BdSeq& bd_seq_;
    const PrimaryHost& host_;

    bool born_ = false;
    std::uint8_t seq_ = 0;
    Alias next_alias_ = 1;
    const Metric event_ = event_metric(next_alias_++);
    Timestamp last_event_time_;

    std::map<std::string, Device> devices_;
    std::set<std::string> due_;
    /// The broker does not take their birth or death now. The empty id stands for the node.
    std::set<std::string> set_aside_;
    /// The devices that are born for their backlog, with its points that they no longer have.
    std::map<std::string, std::vector<Metric>> replays_;
    async::Timer replay_timer_{context_.loop, [this] { end_replays(); }};

    bool rebirth_requested_ = false;
    async::Timer rebirth_pause_{context_.loop, [this] { end_rebirth_pause(); }};
    bool was_giving_birth_ = false; ///< When the pause last ended.
};

} // namespace busbar::mqtt::sparkplug
