#include "mqtt/destination.hpp"

#include "mqtt/formats/format.hpp"

namespace busbar::mqtt {

struct Destination::Impl final : ClientListener {
    /// Sends the records of a cursor in the destination's format.
    template <typename Record>
    struct FormatSink final : delivery::RecordSink<Record> {
        explicit FormatSink(Impl& owner) : impl(owner) {}

        std::string address(const Record& record) const override {
            return impl.format->topic_for(record);
        }
        void send(Record record, delivery::SendHandler done) override {
            impl.send(impl.format->message_for(std::move(record)), std::move(done));
        }

        Impl& impl;
    };

    Impl(async::EventLoop event_loop, Settings given, std::unique_ptr<BrokerClient> broker_client,
         service::Api& service, store::Store& disk)
        : loop(event_loop), settings(std::move(given)), client(std::move(broker_client)),
          api(service), store(disk) {}

    void send(Message&& message, delivery::SendHandler done) {
        message.done = std::move(done);
        sender.send(std::move(message));
    }

    void on_connected(BrokerLimits limits) override { sender.on_connected(limits); }
    void on_disconnected() override { sender.on_disconnected(); }
    void on_message(const ReceivedMessage& message) override { format->on_message(message); }
    void on_result(SendId id, SendResult result) override { sender.on_result(id, result); }

    async::EventLoop loop;
    const Settings settings;
    std::unique_ptr<BrokerClient> client;
    service::Api& api;
    store::Store& store;
    MessageSender sender{loop, *client};

    FormatSink<Event> event_sink{*this};
    FormatSink<store::SpooledState> backlog_sink{*this};
    delivery::OutboxCursor outbox{loop, store, sender, event_sink};
    delivery::SpoolCursor backlog{loop, store, sender, backlog_sink};
    delivery::Spooler spooler{loop, settings.backlog, store, backlog};
    delivery::ReadingQueue readings{
        loop,
        {.on_change = settings.on_change, .acknowledged = settings.qos > 0},
        sender,
        spooler,
        [this](const service::Reading& reading, delivery::SendHandler done) {
            send(format->message_for(reading), std::move(done));
        }};

    std::unique_ptr<Format> format =
        make_format({loop, settings, api, store, sender, outbox, readings, backlog});
};

Destination::Destination(async::EventLoop loop, Settings settings,
                         std::unique_ptr<BrokerClient> client, service::Api& api,
                         store::Store& store)
    : impl_(std::make_unique<Impl>(loop, std::move(settings), std::move(client), api, store)) {}

Destination::~Destination() = default;

void Destination::start() {
    for (const auto& device : impl_->api.devices()) {
        on_device(device);
        for (const auto& reading : impl_->api.readings(device->id)) {
            on_reading(reading);
        }
    }
    ConnectOptions options{.settings = impl_->settings.client,
                           .will = impl_->format->will(),
                           .subscriptions = impl_->format->subscriptions()};
    if (options.settings.client_id.empty()) {
        options.settings.client_id = "busbar-" + impl_->api.name();
    }
    impl_->client->start(std::move(options), *impl_);
}

Task<> Destination::stop() {
    using std::chrono::milliseconds;
    const Instant began = impl_->loop.now();
    const Instant sent_by = began + milliseconds(700);
    const Instant signed_off_by = began + milliseconds(1400);
    const Instant disconnected_by = began + milliseconds(1900);

    impl_->sender.begin_stop();
    co_await impl_->sender.drain(sent_by);
    impl_->format->sign_off();
    co_await impl_->sender.drain(signed_off_by);
    co_await impl_->client->stop(disconnected_by);
    impl_->sender.on_disconnected();
    co_await impl_->format->wait_until_idle();
    impl_->spooler.flush();
}

void Destination::on_device(const service::DevicePtr& device) {
    impl_->readings.update(*device);
    impl_->format->on_device(*device);
}

void Destination::on_device_removed(const std::string& id) {
    impl_->readings.remove(id);
    impl_->format->on_device_removed(id);
}

void Destination::on_reading(const service::ReadingPtr& reading) {
    impl_->readings.add(reading);
}

void Destination::on_event(const Event& /*event*/) {
    impl_->outbox.notify();
}

} // namespace busbar::mqtt
