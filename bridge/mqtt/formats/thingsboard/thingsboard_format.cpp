#include "mqtt/formats/thingsboard/thingsboard_format.hpp"

#include "mqtt/formats/thingsboard/event_times.hpp"
#include "mqtt/formats/thingsboard/rpc_handler.hpp"
#include "support/log.hpp"

namespace busbar::mqtt {
namespace thingsboard {
namespace {

/// A damaged state gives no messages, so that it leaves the spool.
std::vector<Outgoing> backlog_messages(const store::SpooledState& state, MessageLimits limits) {
    try {
        const Json json = Json::parse(state.json);
        const auto time = parse_timestamp(json["time"].text());
        if (!time) {
            throw Error(ErrorCode::malformed, "it has no time");
        }
        return telemetry_messages(state.device, *time, json["values"], limits);
    } catch (const Error& error) {
        log::warning("dropped a damaged state from the backlog: {}", error.what());
        return {};
    }
}

class ThingsBoardFormat final : public Format {
public:
    explicit ThingsBoardFormat(const FormatContext& context) : context_(context) {
        using delivery::Lane;
        auto& sender = context.sender;
        sender.add(limits_, Lane::urgent);
        sender.add(sessions_.queue(), Lane::urgent);
        sender.add(results_, Lane::urgent);
        sender.add(events_, Lane::urgent);
        sender.add(refusals_, Lane::urgent);
        sender.add(readings_, Lane::live);
        sender.add(backlog_, Lane::background);
    }

    /// ThingsBoard ignores a will. It closes the devices' sessions when the connection ends.
    Message will() const override { return {}; }

    std::vector<Subscription> subscriptions() const override {
        return {{.filter = rpc_topic, .retain_as_published = true},
                {.filter = SessionLimits::answer_filter}};
    }

    void send(const service::Reading& reading, delivery::SendHandler done) override {
        Json values = Json::object();
        for (std::size_t point = 0; point < reading.values.size(); ++point) {
            values.add(reading.info().points[point].name, reading.values[point]);
        }
        add_telemetry(
            readings_, reading.device,
            telemetry_messages(reading.device, reading.time, values, limits_.message_limits()),
            std::move(done));
    }

    void send(store::SpooledState state, delivery::SendHandler done) override {
        add_telemetry(backlog_, state.device, backlog_messages(state, limits_.message_limits()),
                      std::move(done));
    }

    void send(const Event& event, delivery::SendHandler done) override {
        const std::string owner = owner_of(event, context_.api);
        const Timestamp time = event_times_.time_of(event, owner);
        events_.add({event_message(owner, time, event, limits_.message_limits())},
                    owner.empty() ? std::move(done) : sessions_.use(owner, std::move(done)));
    }

    bool is_ready_for(const Event& event) override { return event_times_.is_ready_for(event); }

    std::function<Importance(const ReceivedMessage&)> importance() const override {
        return [&api = context_.api](const ReceivedMessage& message) {
            return message.topic == rpc_topic ? importance_of_rpc(message, api) : Importance::usual;
        };
    }

    void on_message(const ReceivedMessage& message) override {
        if (message.topic == rpc_topic) {
            rpcs_.handle(message);
        } else {
            limits_.on_answer(message);
        }
    }

    void on_device(const service::DeviceView& device) override { sessions_.update(device); }
    void on_device_removed(const std::string& id) override { sessions_.remove(id); }
    void sign_off() override { sessions_.sign_off(); }
    Task<> wait_until_idle() override { co_return; }

private:
    void add_telemetry(PacedQueue& queue, const std::string& device, std::vector<Outgoing> messages,
                       delivery::SendHandler done) {
        if (!messages.empty()) {
            done = sessions_.use(device, std::move(done), &queue == &readings_);
        }
        queue.add(std::move(messages), std::move(done));
    }

    const FormatContext context_;
    SessionLimits limits_{context_};
    DeviceSessions sessions_{context_, limits_};
    // The caller of an RPC waits for seconds only, so its result goes ahead of the events.
    PacedQueue results_{context_, limits_, &sessions_.queue()};
    PacedQueue events_{context_, limits_, &results_, &context_.outbox};
    PacedQueue refusals_{context_, limits_, &events_};
    PacedQueue readings_{context_, limits_, &refusals_, &context_.readings};
    PacedQueue backlog_{context_, limits_, &readings_, &context_.backlog};
    EventTimes event_times_{context_};
    RpcHandler rpcs_{context_, limits_, sessions_, results_, refusals_};
};

} // namespace
} // namespace thingsboard

std::unique_ptr<Format> make_thingsboard_format(const FormatContext& context) {
    return std::make_unique<thingsboard::ThingsBoardFormat>(context);
}

} // namespace busbar::mqtt
