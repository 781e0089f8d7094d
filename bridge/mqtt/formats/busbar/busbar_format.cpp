#include "mqtt/formats/busbar/busbar_format.hpp"

#include "mqtt/formats/busbar/alarm_repeater.hpp"
#include "mqtt/formats/busbar/availability_publisher.hpp"
#include "mqtt/formats/busbar/command_handler.hpp"
#include "mqtt/formats/busbar/health_publisher.hpp"
#include "mqtt/formats/busbar/info_publisher.hpp"
#include "mqtt/formats/busbar/query_responder.hpp"
#include "mqtt/formats/busbar/request_responder.hpp"
#include "mqtt/formats/busbar/value_publisher.hpp"

namespace busbar::mqtt {
namespace {

class BusbarFormat final : public Format {
public:
    BusbarFormat(const FormatContext& context, Topics topics,
                 std::unique_ptr<FormatExtension> extension)
        : context_(context), topics_(std::move(topics)), extension_(std::move(extension)) {
        using delivery::Lane;
        auto& sender = context.sender;
        sender.add(availability_, Lane::urgent);
        sender.add(context.outbox, Lane::urgent);
        sender.add(replies_, Lane::urgent);
        if (context.settings.values) {
            // On a slow link, the values of one state go ahead of the next state.
            sender.add(values_.emplace(context_, topics_), context.readings.lane());
        }
        sender.add(context.readings, context.readings.lane());
        sender.add(health_, Lane::background);
        sender.add(results_, Lane::background);
        sender.add(info_, Lane::background);
        sender.add(alarms_, Lane::background);
        sender.add(queries_.replies(), Lane::background);
        sender.add(context.backlog, Lane::background);
    }

    Message will() const override { return status_message(topics_.status(), false); }

    std::vector<Subscription> subscriptions() const override {
        // The markers come first, so that they arrive while the other subscriptions are made.
        std::vector<Subscription> all{
            {.filter = topics_.filter("marker"), .optional = true, .qos = 0},
            {.filter = topics_.filter("command"), .retain_as_published = true},
            {.filter = topics_.filter("command") + "/+",
             .retain_as_published = true,
             .optional = true},
            {.filter = topics_.filter("request"), .retain_as_published = true},
            {.filter = topics_.query_filter(), .retain_as_published = true, .optional = true},
            {.filter = topics_.status()}};
        if (extension_) {
            all.push_back({.filter = extension_->status_topic()});
            all.push_back({.filter = extension_->announcement_filter(),
                           .optional = true,
                           .without_retained = true});
        }
        return all;
    }

    void send(const service::Reading& reading, delivery::SendHandler done) override {
        if (values_) {
            values_->add(reading);
        }
        context_.sender.send({.topic = topics_.of(reading.device, "state", reading.info().name),
                              .payload = reading.json,
                              .qos = context_.settings.qos,
                              .retain = context_.settings.retain,
                              .done = std::move(done)});
    }
    void send(store::SpooledState state, delivery::SendHandler done) override {
        context_.sender.send({.topic = topics_.of(state.device, "backlog", state.group),
                              .payload = std::move(state.json),
                              .done = std::move(done)});
    }
    void send(const Event& event, delivery::SendHandler done) override {
        Message message = event_message(topics_, event);
        message.done = std::move(done);
        context_.sender.send(std::move(message));
    }

    bool is_ready_for(const Event& event) override {
        const bool is_alarm =
            event.type == EventType::alarm_raised || event.type == EventType::alarm_cleared;
        return !is_alarm || context_.sender.stopping() || !info_.delays_events_of(event.device);
    }

    std::function<Importance(const ReceivedMessage&)> importance() const override {
        return [topics = topics_, &api = context_.api](const ReceivedMessage& message) {
            if (const auto query = topics.parse_query(message.topic)) {
                return query->empty() ? Importance::none : Importance::usual;
            }
            const auto topic = topics.parse(message.topic);
            if (!topic) {
                // MQTT 3.1.1 also delivers the announcements themselves.
                return message.payload.starts_with('{') ? Importance::none : Importance::usual;
            }
            if (topic->kind == "marker" && !message.retained) {
                return Importance::none;
            }
            const auto device = topic->kind == "command" ? api.device(topic->device) : nullptr;
            return is_vital_command(device, *topic, message, topics) ? Importance::vital
                                                                     : Importance::usual;
        };
    }

    void on_message(const ReceivedMessage& message) override {
        if (const auto topic = topics_.parse(message.topic)) {
            if (topic->kind == "command") {
                commands_.handle(*topic, message);
            } else if (topic->kind == "request" && !context_.sender.stopping()) {
                requests_.handle(*topic, message);
            } else if (topic->kind == "marker" && message.retained) {
                on_marker(*topic, message.payload);
            }
        } else if (const auto query = topics_.parse_query(message.topic)) {
            if (!query->empty() && !context_.sender.stopping()) {
                queries_.handle(*query, message);
            }
        } else if (!message.retained) {
            on_status(message);
        }
    }

    void on_device(const service::DeviceView& device) override {
        availability_.update(device);
        info_.on_device(device.id);
        if (values_) {
            values_->update(device);
        }
        if (device.status == service::DeviceStatus::online) {
            alarms_.on_online(device.id);
        }
    }

    void on_device_removed(const std::string& id) override {
        availability_.remove(id);
        info_.on_device_removed(id);
        if (values_) {
            values_->remove(id);
        }
    }

    void on_config_status() override {
        if (context_.sender.connected()) {
            health_.refresh();
        }
    }

    void sign_off() override { availability_.sign_off(); }
    Task<> wait_until_idle() override {
        co_await queries_.stop();
        co_await requests_.wait_until_idle();
        co_await health_.wait_until_idle();
    }

private:
    void on_marker(const RequestTopic& topic, const std::string& payload) {
        if (topic.name == InfoPublisher::marker_name) {
            info_.on_marker(topic.device, payload);
        } else if (topic.name == ValuePublisher::marker_name && values_) {
            values_->on_marker(topic.device, payload);
        }
    }

    void on_status(const ReceivedMessage& message) {
        if (message.topic == topics_.status() && message.payload == "offline") {
            availability_.repeat_online();
        } else if (extension_ && message.topic == extension_->status_topic() &&
                   message.payload == "online") {
            info_.repeat_announcements();
            context_.readings.repeat();
            alarms_.repeat();
        } else if (message.payload.empty()) {
            info_.on_cleared(message.topic);
        }
    }

    const FormatContext context_;
    const Topics topics_;
    const std::unique_ptr<FormatExtension> extension_;

    AvailabilityPublisher availability_{topics_, context_.sender};
    InfoPublisher info_{context_, topics_, extension_.get()};
    std::optional<ValuePublisher> values_;
    HealthPublisher health_{context_, topics_};
    AlarmRepeater alarms_{context_, topics_, info_};
    ReplyQueue replies_{context_.sender};
    ResultPublisher results_{context_, topics_, replies_};
    CommandHandler commands_{context_, topics_, replies_, results_};
    RequestResponder requests_{context_, topics_, replies_, results_};
    QueryResponder queries_{context_, topics_};
};

} // namespace

std::unique_ptr<Format> make_busbar_format(const FormatContext& context, Topics topics,
                                           std::unique_ptr<FormatExtension> extension) {
    return std::make_unique<BusbarFormat>(context, std::move(topics), std::move(extension));
}

} // namespace busbar::mqtt
