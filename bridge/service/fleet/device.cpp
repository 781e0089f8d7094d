#include "service/fleet/device.hpp"

#include <algorithm>

#include "support/log.hpp"
#include "support/stable_hash.hpp"

namespace busbar::service {
namespace {

std::optional<Duration> snapshot_period(const DeviceSettings& settings) {
    return settings.watch_settings ? std::optional(settings.watch_settings->every) : std::nullopt;
}

} // namespace

Device::Device(Context& context, DeviceSettings settings, std::shared_ptr<Bus> bus)
    : context_(context), settings_(std::move(settings)), bus_(std::move(bus)),
      view_(
          std::make_shared<DeviceView>(DeviceView{.id = settings_.id,
                                                  .name = settings_.name,
                                                  .bus = settings_.bus,
                                                  .unit_id = settings_.unit_id,
                                                  .access = settings_.access,
                                                  .configured_alarm_names = settings_.alarm_names,
                                                  .watch_settings = snapshot_period(settings_)})) {
    if (settings_.driver.make_adapter) {
        adapter_ = settings_.driver.make_adapter();
        view_ = std::make_shared<DeviceView>(described());
    }
    set_thresholds();
}

std::shared_ptr<const Description> Device::description() const {
    return adapter_ ? context_.descriptions.of(settings_, adapter_->description()) : nullptr;
}

DeviceView Device::described() {
    DeviceView view = *view_;
    model_ = adapter_->description();
    view.description = description();
    view.provisional = adapter_->description_is_provisional();
    view.polled = polled_groups(settings_, *view.description);
    writer_ = context_.writers.of(view.description);
    return view;
}

std::string Device::origin() const {
    const modbus::Endpoint& endpoint = bus_->settings().endpoint;
    const Driver& driver = settings_.driver;
    const std::string parts = fmt::format("{} {} {} {} {} {} {} {}", settings_.bus, endpoint.path,
                                          endpoint.host, endpoint.port, settings_.unit_id,
                                          driver.model, driver.fingerprint, driver.user_profiles);
    return fmt::format("{:x}", stable_hash(parts));
}

bool Device::can_take(const DeviceSettings& settings) const {
    return settings.bus == settings_.bus && settings.unit_id == settings_.unit_id &&
           settings.driver == settings_.driver &&
           settings.log_every.has_value() == settings_.log_every.has_value();
}

void Device::reconfigure(DeviceSettings settings) {
    if (settings == settings_) {
        return;
    }
    // A coroutine may be running the old driver's functions, and the new driver is equal.
    settings_.name = std::move(settings.name);
    settings_.access = settings.access;
    settings_.poll = std::move(settings.poll);
    settings_.time_zone = settings.time_zone;
    settings_.alarm_names = std::move(settings.alarm_names);
    settings_.log_every = settings.log_every;
    settings_.sync_clock = settings.sync_clock;
    settings_.watch_settings = std::move(settings.watch_settings);
    const bool thresholds_changed = settings.thresholds != settings_.thresholds;
    settings_.thresholds = std::move(settings.thresholds);
    const DevicePtr former = view_;
    DeviceView view = adapter_ ? described() : *view_;
    view.name = settings_.name;
    view.access = settings_.access;
    view.configured_alarm_names = settings_.alarm_names;
    view.watch_settings = snapshot_period(settings_);
    schedule_version_ += view.polled == view_->polled ? 0 : 1;
    set_thresholds();
    update_view(std::move(view));
    check_thresholds();
    if (thresholds_ && online()) {
        publish(thresholds_reading(loop().wall_time()));
    }
    if (thresholds_changed || view_->description != former->description) {
        request_reread();
    }
    bus_->arbiter().drop_cancelled();
    changed_.notify();
}

void Device::set_thresholds() {
    clear_removed_thresholds(context_.alarms, *view_, settings_.thresholds, loop().wall_time());
    if (settings_.thresholds.empty()) {
        thresholds_.reset();
        return;
    }
    if (!thresholds_) {
        thresholds_ = std::make_unique<ThresholdWatch>(context_.alarms);
    }
    thresholds_->set_thresholds(settings_.thresholds);
}

/// The config can be checked only against what a device may turn out to be.
void Device::check_thresholds() {
    for (const Threshold& threshold : settings_.thresholds) {
        const std::string problem = model_ ? threshold_problem(threshold, settings_, *model_) : "";
        if (!problem.empty()) {
            thresholds_->forget_value(threshold.point);
            log::warning("{}: the threshold '{}' cannot be watched: {}", id(), threshold.id,
                         problem);
        }
    }
}

ReadingPtr Device::thresholds_reading(Timestamp time) const {
    return writer_->write(id(), view_->description->group_index(thresholds_group).value(), time,
                          thresholds_->values(*view_));
}

bool Device::has_stop() const {
    return view_->description && std::ranges::any_of(view_->description->commands, may_be_vital);
}

bool Device::has_jobs() const {
    return procedure_lock_.queued() + command_lock_.queued() + download_lock_.queued() +
               read_backs_.queued() >
           0;
}

bool Device::description_changed() const {
    return adapter_->description() != model_ ||
           adapter_->description_is_provisional() != view_->provisional;
}

void Device::update_view(DeviceView view) {
    view_ = std::make_shared<DeviceView>(std::move(view));
    if (!retired()) {
        context_.cache.publish(view_);
    }
}

void Device::require_online() const {
    if (!online()) {
        throw Error(misidentified_ ? ErrorCode::wrong_model : ErrorCode::offline,
                    view_->problem.empty()
                        ? fmt::format("{} has not answered yet", id())
                        : fmt::format("{} is offline: {}", id(), view_->problem));
    }
}

void Device::identified(std::shared_ptr<device::Adapter> adapter,
                        const device::Identity& identity) {
    adapter_ = std::move(adapter);
    misidentified_ = false;
    responding_ = !retired();
    // A device with nothing to poll is identified again and again, without having been silent.
    snapshot_triggers_.returns += online() && view_->polled.empty() ? 0 : 1;
    if (description_changed() || identity.firmware != view_->firmware) {
        DeviceView view = described();
        view.firmware = identity.firmware;
        schedule_version_ += view.polled == view_->polled ? 0 : 1;
        check_thresholds();
        update_view(std::move(view));
        request_reread();
    }
    changed_.notify();
}

void Device::go_online(std::vector<ReadingPtr> readings) {
    if (retired()) {
        return;
    }
    auto view = std::make_shared<DeviceView>(*view_);
    view->status = DeviceStatus::online;
    view->problem.clear();
    view_ = std::move(view);
    probe_requested_ = false;
    problems_.clear();
    log::info("{} is online: {}{}{}", id(), view_->description->model,
              view_->firmware.empty() ? "" : ", firmware ", view_->firmware);
    record_status();
    for (const ReadingPtr& reading : readings) {
        context_.alarms.compare(*view_, *reading);
        if (thresholds_) {
            thresholds_->take(*view_, *reading, loop().now());
        }
    }
    if (thresholds_) {
        readings.push_back(thresholds_reading(loop().wall_time()));
    }
    context_.cache.publish(view_, readings);
    changed_.notify();
}

void Device::go_offline(const Error& problem) {
    if (retired()) {
        return;
    }
    misidentified_ = misidentified_ || problem.code() == ErrorCode::wrong_model;
    probe_requested_ = false;
    restart_watch().on_failure();
    changed_.notify();
    // One cause gives several messages, so only a new kind of problem is published and logged.
    if (!problems_.empty() && problems_.back() == problem.code()) {
        return;
    }
    if (std::erase(problems_, problem.code()) == 0) {
        log::warning("{} is offline: {}", id(), problem.what());
    }
    problems_.push_back(problem.code());
    DeviceView view = *view_;
    view.problem = problem.what();
    if (std::exchange(view.status, DeviceStatus::offline) == DeviceStatus::offline) {
        update_view(std::move(view));
        return;
    }
    view_ = std::make_shared<DeviceView>(std::move(view));
    record_status();
    reader_.save();
    for (const Threshold& threshold : settings_.thresholds) {
        thresholds_->forget_value(threshold.point);
    }
    std::vector<ReadingPtr> unknown;
    for (const PolledGroup& polled : view_->polled) {
        unknown.push_back(writer_->write_unknown(id(), polled.group, loop().wall_time()));
    }
    context_.cache.publish(view_, unknown);
}

void Device::record_status() {
    Event event{.time = loop().wall_time(),
                .device = id(),
                .type = online() ? EventType::online : EventType::offline,
                .details = online() ? Json() : Json::object({{"problem", view_->problem}})};
    context_.journal.record({.events = {std::move(event)}});
}

void Device::mark_unresponsive() {
    responding_ = false;
    bus_->arbiter().drop_cancelled();
    changed_.notify();
}

void Device::request_probe() {
    probe_requested_ = true;
    bus_->arbiter().drop_cancelled(); // A waiting probe is queued again, at a higher priority.
    changed_.notify();
}

void Device::doubt_identity() {
    identity_in_doubt_ = true;
    changed_.notify();
}

Task<ReadingPtr> Device::read(std::size_t group, device::Session& session, Instant deadline) {
    if (is_added(group)) {
        co_return thresholds_reading(loop().wall_time());
    }
    const async::Lock::Claim claim(group_locks_.try_emplace(group, changed_).first->second);
    if (!claim.holds()) {
        const bool holds = co_await claim.wait(deadline);
        if (!holds) {
            throw Error(ErrorCode::busy, fmt::format("too many reads wait for {}", id()));
        }
    }
    const auto adapter = adapter_;
    std::vector<Value> values;
    try {
        co_await reader_.read(*adapter, session, group, values);
    } catch (const Error& error) {
        if (is_unreachable(error)) {
            restart_watch().on_failure();
        }
        throw;
    }
    restart_watch().on_reading(loop().now());
    if (adapter != adapter_) {
        throw Error(ErrorCode::wrong_model, fmt::format("{} has been replaced", id()));
    }
    if (description_changed()) {
        update_view(described());
        check_thresholds();
        request_reread();
    }
    co_return writer_->write(id(), group, loop().wall_time(), std::move(values));
}

void Device::publish(const ReadingPtr& reading) {
    const auto& polled = view_->polled;
    if (online() && !retired() &&
        std::ranges::find(polled, reading->group, &PolledGroup::group) != polled.end()) {
        context_.cache.publish(reading);
        context_.alarms.compare(*view_, *reading);
        if (thresholds_ && thresholds_->take(*view_, *reading, loop().now())) {
            context_.cache.publish(thresholds_reading(reading->time));
        }
    }
}

void Device::publish_unknown(std::size_t group) {
    publish(writer_->write_unknown(id(), group, loop().wall_time()));
}

void Device::request_reread() {
    ++reread_count_;
    changed_.notify();
}

void Device::note_settings_write() {
    ++snapshot_triggers_.writes;
    changed_.notify();
}

void Device::note_shared_write() {
    ++snapshot_triggers_.shared_writes;
    changed_.notify();
}

void Device::retire(Instant cutoff) {
    if (!retired()) {
        reader_.save();
    }
    cutoff_ = std::min(cutoff_, cutoff);
    mark_unresponsive();
}

bool is_unreachable(const Error& error) {
    return error.code() == ErrorCode::no_answer || error.code() == ErrorCode::offline;
}

} // namespace busbar::service
