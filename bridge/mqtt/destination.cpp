#include "mqtt/destination.hpp"

#include <atomic>

#include "delivery/reading_queue.hpp"
#include "mqtt/formats/busbar/availability_publisher.hpp"
#include "mqtt/formats/busbar/command_handler.hpp"
#include "mqtt/formats/busbar/info_publisher.hpp"
#include "mqtt/formats/busbar/request_responder.hpp"
#include "mqtt/formats/stall_detector.hpp"

namespace busbar::mqtt {
namespace {

using namespace std::chrono_literals;

SessionOptions login_of(const Settings& settings, const Topics& topics) {
    SessionOptions login{
        .settings = settings,
        .client_id = settings.client_id.empty() ? "busbar-" + topics.bridge() : settings.client_id,
        .will_topic = topics.status(),
        .subscriptions = {{.filter = topics.filter("command"), .retain_as_published = true},
                          {.filter = topics.filter("request"), .retain_as_published = true},
                          {.filter = topics.status()}}};
    if (settings.home_assistant) {
        login.subscriptions.push_back({.filter = topics.home_assistant_status()});
    }
    return login;
}

} // namespace

/// Wires the parts together, and hands each of them what the link brings.
struct Destination::Impl final : PahoClient::ClientListener {
    Impl(async::EventLoop event_loop, Settings given, service::Api& service, store::Store& disk)
        : loop(event_loop), settings(std::move(given)), api(service), store(disk) {
        sender.add(statuses, Lane::urgent);
        sender.add(outbox, Lane::urgent);
        sender.add(answers, Lane::urgent);
        sender.add(states, settings.qos == 0 ? Lane::unacknowledged : Lane::urgent);
        sender.add(results, Lane::background);
        sender.add(announcer, Lane::background);
        sender.add(backlog, Lane::background);
    }

    void on_opened(BrokerLimits limits) override {
        connected = true;
        sender.on_opened(limits);
    }

    void on_closed() override {
        connected = false;
        sender.on_closed();
    }

    void on_delivered(SendId ticket, SendResult delivery) override {
        sender.on_delivered(ticket, delivery);
    }

    void on_received(const ReceivedMessage& message) override {
        if (const auto address = topics.parse(message.topic)) {
            if (address->kind == "command") {
                commands.handle(*address, message, stalls.possible_wait());
            } else if (address->kind == "request" && !stopping) {
                requests.handle(*address, message);
            }
        } else if (!message.retained) {
            on_status(message);
        }
    }

    void on_status(const ReceivedMessage& message) {
        if (message.topic == topics.status() && message.payload == "offline") {
            statuses.reassert();
        } else if (message.topic == topics.home_assistant_status() && message.payload == "online") {
            announcer.repeat_discovery();
            states.repeat();
        }
    }

    bool drained() const { return !sender.is_open() || sender.idle(); }
    bool hung_up() const { return link.stopped(); }
    bool answered() const { return requests.idle(); }

    Task<> until(bool (Impl::*condition)() const, Instant deadline) {
        while (!(this->*condition)() && SteadyClock::now() < deadline) {
            co_await loop.sleep(5ms);
        }
    }

    Task<> stop() {
        const auto began = SteadyClock::now();
        stopping = true;
        sender.wind_down();
        co_await until(&Impl::drained, began + 700ms);
        statuses.sign_off();
        co_await until(&Impl::drained, began + 1400ms);
        link.stop();
        co_await until(&Impl::hung_up, began + 1900ms);
        on_closed();
        // A request in progress refers to this object.
        co_await until(&Impl::answered, Instant::max());
        spooler.flush();
    }

    async::EventLoop loop;
    const Settings settings;
    service::Api& api;
    store::Store& store;
    std::atomic<bool> connected = false;
    bool stopping = false;

    Topics topics{settings, api.name()};
    PahoClient link{loop.io(), login_of(settings, topics), *this};
    Sender sender{loop.io(), link};

    AvailabilityPublisher statuses{topics, sender};
    StoreCursor outbox{loop, StoreCursor::Queue::outbox, store, topics, sender};
    StoreCursor backlog{loop, StoreCursor::Queue::spool, store, topics, sender};
    Spooler spooler{loop, settings.backlog, store, backlog};
    ReadingQueue states{settings, topics, sender, spooler};
    InfoPublisher announcer{loop, settings, topics, api, store, sender};

    StallDetector stalls{loop};
    ReplyQueue answers{sender};
    ResultPublisher results{topics, store, sender, answers};
    CommandHandler commands{settings, topics, api, answers, results};
    RequestResponder requests{loop, settings, topics, api, answers, results};
};

Destination::Destination(async::EventLoop loop, Settings settings, service::Api& api,
                         store::Store& store)
    : wiring_(std::make_unique<Impl>(loop, std::move(settings), api, store)) {}

Destination::~Destination() = default;

void Destination::start() {
    for (const auto& device : wiring_->api.devices()) {
        on_device(device);
        for (const auto& reading : wiring_->api.readings(device->id)) {
            on_reading(reading);
        }
    }
    wiring_->link.start();
}

Task<> Destination::stop() {
    return wiring_->stop();
}

bool Destination::connected() const {
    return wiring_->connected;
}

void Destination::on_device(const service::DevicePtr& device) {
    wiring_->statuses.update(*device);
    wiring_->states.update(*device);
    wiring_->announcer.review(device->id);
}

void Destination::on_device_removed(const std::string& id) {
    wiring_->statuses.remove(id);
    wiring_->states.remove(id);
    wiring_->announcer.review(id);
}

void Destination::on_reading(const service::ReadingPtr& reading) {
    wiring_->states.add(reading);
}

void Destination::on_event(const Event& /*event*/) {
    wiring_->outbox.look_again();
}

} // namespace busbar::mqtt
