#include "mqtt/destination.hpp"

#include "mqtt/formats/busbar/busbar_format.hpp"
#include "mqtt/formats/home_assistant/discovery.hpp"

namespace busbar::mqtt {
namespace {

std::unique_ptr<Format> make_format(const FormatContext& context) {
    const Topics topics(context.settings, context.api.name());
    std::unique_ptr<FormatExtension> extension;
    if (context.settings.home_assistant) {
        extension = std::make_unique<home_assistant::Discovery>(topics, context.settings);
    }
    return make_busbar_format(context, topics, std::move(extension));
}

} // namespace

template <typename Record>
delivery::RecordSink<Record> Destination::sink() {
    return {.address = [this](const Record& record) { return format_->topic_for(record); },
            .send =
                [this](Record record, delivery::SendHandler done) {
                    send(format_->message_for(std::move(record)), std::move(done));
                }};
}

Destination::Destination(async::EventLoop loop, Settings settings,
                         std::unique_ptr<BrokerClient> client, service::Api& api,
                         store::Store& store)
    : loop_(loop), settings_(std::move(settings)), api_(api), client_(std::move(client)),
      sender_(loop, *client_), outbox_(loop, store, sender_, sink<Event>()),
      backlog_(loop, store, sender_, sink<store::SpooledState>()),
      spooler_(loop, settings_.backlog, store, backlog_),
      readings_(loop, {.on_change = settings_.on_change, .acknowledged = settings_.qos > 0},
                sender_, spooler_,
                [this](const service::Reading& reading, delivery::SendHandler done) {
                    send(format_->message_for(reading), std::move(done));
                }),
      format_(make_format({loop, settings_, api, store, sender_, outbox_, readings_, backlog_})) {}

void Destination::send(Message&& message, delivery::SendHandler done) {
    message.done = std::move(done);
    sender_.send(std::move(message));
}

void Destination::start() {
    for (const auto& device : api_.devices()) {
        on_device(device);
        for (const auto& reading : api_.readings(device->id)) {
            on_reading(reading);
        }
    }
    ConnectOptions options{.settings = settings_.client,
                           .will = format_->will(),
                           .subscriptions = format_->subscriptions()};
    if (options.settings.client_id.empty()) {
        options.settings.client_id = "busbar-" + api_.name();
    }
    client_->start(std::move(options), *this);
}

Task<> Destination::stop() {
    using std::chrono::milliseconds;
    const Instant began = loop_.now();
    const Instant sent_by = began + milliseconds(700);
    const Instant signed_off_by = began + milliseconds(1400);
    const Instant disconnected_by = began + milliseconds(1900);

    sender_.begin_stop();
    co_await sender_.drain(sent_by);
    format_->sign_off();
    co_await sender_.drain(signed_off_by);
    co_await client_->stop(disconnected_by);
    sender_.on_disconnected();
    co_await format_->wait_until_idle();
    spooler_.flush();
}

void Destination::on_device(const service::DevicePtr& device) {
    readings_.update(*device);
    format_->on_device(*device);
}

void Destination::on_device_removed(const std::string& id) {
    readings_.remove(id);
    format_->on_device_removed(id);
}

} // namespace busbar::mqtt
