#include "mqtt/destination.hpp"

#include "mqtt/formats/busbar/busbar_format.hpp"
#include "mqtt/formats/home_assistant/discovery.hpp"
#include "mqtt/formats/sparkplug/sparkplug_format.hpp"
#include "mqtt/formats/thingsboard/thingsboard_format.hpp"

namespace busbar::mqtt {
namespace {

std::unique_ptr<Format> make_format(const FormatContext& context) {
    if (context.settings.format == FormatKind::sparkplug) {
        return make_sparkplug_format(context);
    }
    if (context.settings.format == FormatKind::thingsboard) {
        return make_thingsboard_format(context);
    }
    const Topics topics(context.settings, context.api.name());
    std::unique_ptr<FormatExtension> extension;
    if (context.settings.home_assistant) {
        extension =
            std::make_unique<home_assistant::Discovery>(topics, context.settings, context.api);
    }
    return make_busbar_format(context, topics, std::move(extension));
}

Settings with_client_id(Settings settings, const std::string& bridge) {
    if (settings.client.client_id.empty()) {
        settings.client.client_id =
            "busbar-" + bridge + (settings.id == main_destination ? "" : "-" + settings.id);
    }
    return settings;
}

} // namespace

template <typename Record>
delivery::RecordSink<Record> Destination::sink() {
    return {
        .is_ready =
            [this](const Record& record) { return !wants(record.device) || is_ready_for(record); },
        .send =
            [this](Record record, delivery::SendHandler done) {
                if (std::optional<Record> part = selected(std::move(record))) {
                    format_->send(std::move(*part), std::move(done));
                } else { // `points` leaves it out, or it was stored before `devices` changed.
                    done(SendResult::acknowledged);
                }
            }};
}

Destination::Destination(async::EventLoop loop, Settings settings,
                         std::unique_ptr<BrokerClient> client, service::Api& api,
                         store::Store& store)
    : loop_(loop), settings_(with_client_id(std::move(settings), api.name())),
      api_(api, settings_.selection), client_(std::move(client)),
      sender_(loop, *client_, settings_.client,
              settings_.id == main_destination ? "the broker" : "the broker of " + settings_.id),
      outbox_(loop, store, settings_.id, sender_, sink<Event>()),
      backlog_(loop, store, settings_.id, sender_, sink<store::SpooledState>()),
      spooler_(loop, settings_.backlog, store, backlog_),
      readings_(loop,
                {.on_change = settings_.on_change,
                 .every = settings_.every,
                 .acknowledged = settings_.qos > 0},
                sender_, spooler_,
                [this](const service::Reading& reading, delivery::SendHandler done) {
                    format_->send(reading, std::move(done));
                }),
      format_(make_format({loop, settings_, api_, store, sender_, outbox_, readings_, backlog_})) {
    if (settings_.max_rate) {
        sender_.limit_rate(*settings_.max_rate);
    }
}

service::DestinationStatus Destination::status() const {
    return {.id = settings_.id,
            .format = std::string(format_names.of(settings_.format)),
            .connected = sender_.connected(),
            .problem = sender_.connected() ? format_->problem() : problem_};
}

void Destination::start() {
    for (const auto& device : api_.devices()) {
        update(*device);
        for (const auto& reading : api_.readings(device->id)) {
            readings_.add(reading);
        }
    }
    client_->start({settings_.client, format_->will(), format_->subscriptions(),
                    format_->importance(), format_->session_will()},
                   *this);
}

/// When the network returns, the broker is often reached before the clock is set. The backlog waits
/// for the clock, so that its times can be corrected.
bool Destination::is_ready_for(const store::SpooledState& state) {
    constexpr Duration longest_wait = std::chrono::minutes(10);
    if (!api_.health().clock_trusted) {
        backlog_held_since_ = backlog_held_since_.value_or(loop_.now());
        return loop_.now() >= *backlog_held_since_ + longest_wait && format_->prepare_for(state);
    }
    if (std::exchange(backlog_held_since_, std::nullopt)) {
        backlog_.reload();
        return false;
    }
    return format_->prepare_for(state);
}

void Destination::set_commandable(const std::string& device, bool commandable) {
    if (commandable) {
        commandable_.insert(device);
    } else {
        commandable_.erase(device);
    }
    sender_.probe_when_idle(!commandable_.empty());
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
    if (const service::DevicePtr narrow = api_.narrowed(device)) {
        update(*narrow);
    }
}

void Destination::update(const service::DeviceView& device) {
    set_commandable(device.id, std::min(device.access, settings_.access) > Access::read);
    readings_.update(device);
    format_->on_device(device);
}

void Destination::on_device_removed(const std::string& id) {
    if (wants(id)) {
        set_commandable(id, false);
        readings_.remove(id);
        format_->on_device_removed(id);
    }
}

void Destination::on_reading(const service::ReadingPtr& reading) {
    if (const service::ReadingPtr narrow = api_.narrowed(reading)) {
        readings_.add(narrow);
    }
}

} // namespace busbar::mqtt
