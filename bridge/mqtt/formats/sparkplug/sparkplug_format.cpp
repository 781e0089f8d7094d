#include "mqtt/formats/sparkplug/sparkplug_format.hpp"

#include <algorithm>

#include "mqtt/formats/sparkplug/dcmd_handler.hpp"
#include "mqtt/formats/sparkplug/edge_node.hpp"
#include "support/log.hpp"

namespace busbar::mqtt {
namespace sparkplug {
namespace {

/// How long events and the backlog wait for the first contact with their device.
constexpr Duration first_contact_timeout = std::chrono::seconds(5);
/// How long the node looks for its primary host on one of several brokers.
constexpr Duration host_search_timeout = std::chrono::seconds(5);

/// Holds a queue back while a birth or a death is due, or the primary host is offline.
class AfterBirths final : public delivery::MessageSource {
public:
    AfterBirths(const EdgeNode& node, MessageSource& queue) : node_(node), queue_(queue) {}

    bool send_next() override { return node_.takes_data() && queue_.send_next(); }
    bool busy() const override { return node_.is_born() && queue_.busy(); }
    void on_connected() override { queue_.on_connected(); }
    void on_disconnected() override { queue_.on_disconnected(); }
    void on_retry() override { queue_.on_retry(); }

private:
    const EdgeNode& node_;
    MessageSource& queue_;
};

bool asks_for_rebirth(const ReceivedMessage& message) {
    try {
        return !message.retained &&
               std::ranges::any_of(decode_writes(message.payload), [](const MetricWrite& write) {
                   return write.name == rebirth_metric && write.value == Json(true);
               });
    } catch (const Error& error) {
        log::debug("ignored an NCMD: {}", error.what());
        return false;
    }
}

/// It is a source only to hear of each connection.
class SparkplugFormat final : public Format, private delivery::MessageSource {
public:
    explicit SparkplugFormat(const FormatContext& context) : context_(context) {
        using delivery::Lane;
        auto& sender = context.sender;
        sender.add(*this, Lane::urgent);
        sender.add(node_, Lane::urgent);
        sender.add(outbox_, Lane::urgent);
        sender.add(readings_, context.readings.lane());
        sender.add(backlog_, Lane::background);
    }

    Message will() const override { return {.topic = topics_.of("NDEATH")}; }
    SessionWill session_will() const override { return bd_seq_.will(); }

    std::vector<Subscription> subscriptions() const override {
        std::vector<Subscription> all{
            {.filter = topics_.of("NCMD"), .retain_as_published = true},
            {.filter = topics_.of("DCMD", "+"), .retain_as_published = true}};
        if (!topics_.state().empty()) {
            all.push_back({.filter = topics_.state()});
        }
        return all;
    }

    void send(const service::Reading& reading, delivery::SendHandler done) override {
        node_.send(reading, std::move(done));
    }
    void send(store::SpooledState state, delivery::SendHandler done) override {
        node_.send(state, std::move(done));
    }
    void send(const Event& event, delivery::SendHandler done) override {
        node_.send(event, std::move(done));
    }

    bool is_ready_for(const Event& event) override { return !awaits_first_contact(event.device); }
    bool prepare_for(const store::SpooledState& state) override {
        return !awaits_first_contact(state.device) && node_.prepare_for(state);
    }

    std::string problem() const override {
        return host_.is_awaited()
                   ? "it waits until the primary host is online on " + topics_.state()
                   : "";
    }

    std::function<Importance(const ReceivedMessage&)> importance() const override {
        return [topics = topics_, &api = context_.api](const ReceivedMessage& message) {
            const auto id = topics.commanded_device(message.topic);
            const bool vital =
                id ? has_vital_command(message, *id, api) : message.topic == topics.state();
            return vital ? Importance::vital : Importance::usual;
        };
    }

    void on_message(const ReceivedMessage& message) override {
        if (const auto id = topics_.commanded_device(message.topic)) {
            commands_.handle(*id, message);
        } else if (message.topic == topics_.state()) {
            on_state(message);
        } else if (message.topic == topics_.of("NCMD") && asks_for_rebirth(message)) {
            node_.request_rebirth();
        }
    }

    void on_device(const service::DeviceView& device) override {
        if (device.status == service::DeviceStatus::connecting) {
            connecting_since_.try_emplace(device.id, context_.loop.now());
        } else {
            connecting_since_.erase(device.id);
        }
        node_.update(device.id);
    }

    void on_device_removed(const std::string& id) override {
        connecting_since_.erase(id);
        node_.update(id);
    }

    /// The client publishes the NDEATH.
    void sign_off() override {}
    Task<> wait_until_idle() override { co_return; }

private:
    bool send_next() override { return false; }
    bool busy() const override { return false; }

    void on_connected() override {
        bd_seq_.on_connected();
        if (has_several_brokers()) {
            host_search_.start(host_search_timeout);
        }
    }

    void on_disconnected() override {
        host_search_.cancel();
        host_.on_disconnected();
    }

    bool has_several_brokers() const { return context_.settings.client.urls.size() > 1; }

    bool awaits_first_contact(const std::string& device) const {
        const auto since = connecting_since_.find(device);
        return since != connecting_since_.end() && !context_.sender.stopping() &&
               context_.loop.now() < since->second + first_contact_timeout;
    }

    void on_state(const ReceivedMessage& message) {
        const bool was_awaited = host_.is_awaited();
        host_.on_state(message);
        if (!was_awaited) {
            leave_if_host_is_offline();
        }
        context_.sender.wake();
    }

    void leave_if_host_is_offline() {
        if (host_.is_awaited()) {
            context_.sender.start_over();
        }
    }

    const FormatContext context_;
    const NodeTopics topics_{context_.settings.sparkplug, context_.api.name()};
    const BdSeq bd_seq_{context_, topics_.descriptor()};
    PrimaryHost host_{context_.settings.sparkplug.primary_host, has_several_brokers()};
    EdgeNode node_{context_, topics_, bd_seq_, host_};
    AfterBirths outbox_{node_, context_.outbox};
    AfterBirths readings_{node_, context_.readings};
    AfterBirths backlog_{node_, context_.backlog};
    DcmdHandler commands_{context_};
    std::map<std::string, Instant> connecting_since_;
    async::Timer host_search_{context_.loop, [this] { leave_if_host_is_offline(); }};
};

} // namespace
} // namespace sparkplug

std::unique_ptr<Format> make_sparkplug_format(const FormatContext& context) {
    return std::make_unique<sparkplug::SparkplugFormat>(context);
}

} // namespace busbar::mqtt
