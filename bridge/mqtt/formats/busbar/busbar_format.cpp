#include "mqtt/formats/busbar/busbar_format.hpp"

#include "mqtt/formats/busbar/availability_publisher.hpp"
#include "mqtt/formats/busbar/command_handler.hpp"
#include "mqtt/formats/busbar/info_publisher.hpp"
#include "mqtt/formats/busbar/request_responder.hpp"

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
        sender.add(context.readings, context.readings.lane());
        sender.add(results_, Lane::background);
        sender.add(info_, Lane::background);
        sender.add(context.backlog, Lane::background);
    }

    Message will() const override { return status_message(topics_.status(), false); }

    std::vector<Subscription> subscriptions() const override {
        std::vector<Subscription> all{
            {.filter = topics_.filter("command"), .retain_as_published = true},
            {.filter = topics_.filter("request"), .retain_as_published = true},
            {.filter = topics_.status()}};
        if (extension_) {
            all.push_back({.filter = extension_->status_topic()});
        }
        return all;
    }

    Message message_for(const service::Reading& reading) override {
        return {.topic = topics_.of(reading.device, "state", reading.info().name),
                .payload = reading.json,
                .qos = context_.settings.qos,
                .retain = context_.settings.retain};
    }
    Message message_for(store::SpooledState state) override {
        return {.topic = topic_for(state), .payload = std::move(state.json)};
    }
    Message message_for(const Event& event) override {
        return {.topic = topic_for(event), .payload = to_json(event).dump()};
    }

    std::string topic_for(const store::SpooledState& state) const override {
        return topics_.of(state.device, "backlog", state.group);
    }
    std::string topic_for(const Event& event) const override {
        return topics_.of(event.device, "event");
    }

    void on_message(const ReceivedMessage& message) override {
        if (const auto topic = topics_.parse(message.topic)) {
            if (topic->kind == "command") {
                commands_.handle(*topic, message);
            } else if (topic->kind == "request" && !context_.sender.stopping()) {
                requests_.handle(*topic, message);
            }
        } else if (!message.retained) {
            on_status(message);
        }
    }

    void on_device(const service::DeviceView& device) override {
        availability_.update(device);
        info_.update(device.id);
    }

    void on_device_removed(const std::string& id) override {
        availability_.remove(id);
        info_.update(id);
    }

    void sign_off() override { availability_.sign_off(); }
    Task<> wait_until_idle() override { return requests_.wait_until_idle(); }

private:
    void on_status(const ReceivedMessage& message) {
        if (message.topic == topics_.status() && message.payload == "offline") {
            availability_.repeat_online();
        } else if (extension_ && message.topic == extension_->status_topic() &&
                   message.payload == "online") {
            info_.repeat_announcements();
            context_.readings.repeat();
        }
    }

    const FormatContext context_;
    const Topics topics_;
    const std::unique_ptr<FormatExtension> extension_;

    AvailabilityPublisher availability_{topics_, context_.sender};
    InfoPublisher info_{context_, topics_, extension_.get()};
    ReplyQueue replies_{context_.sender};
    ResultPublisher results_{topics_, context_.store, context_.sender, replies_};
    CommandHandler commands_{context_, topics_, replies_, results_};
    RequestResponder requests_{context_, topics_, replies_, results_};
};

} // namespace

std::unique_ptr<Format> make_busbar_format(const FormatContext& context, Topics topics,
                                           std::unique_ptr<FormatExtension> extension) {
    return std::make_unique<BusbarFormat>(context, std::move(topics), std::move(extension));
}

} // namespace busbar::mqtt
