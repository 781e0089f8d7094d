#include "service/state/condition.hpp"

#include <algorithm>

#include "support/names.hpp"

namespace busbar::service {
namespace {

constexpr Names<Doubt, 6> doubt_names{
    {"connecting", "offline", "alarms_not_polled", "alarms_not_read", "unlisted_alarm", "stale"}};

/// A reading is stale after this many periods, and the margin for a timeout with its retries.
constexpr int periods_until_stale = 3;
constexpr Duration stale_margin = std::chrono::seconds(5);
/// For a controller that has no flag for it. No mains supply is this low, in volts.
constexpr int dead_mains_voltage = 50;

} // namespace

std::string_view to_string(Doubt doubt) {
    return doubt_names.of(doubt);
}

Condition::Condition(DevicePtr device, std::vector<ReadingPtr> readings, Timestamp now)
    : device_(std::move(device)), readings_(std::move(readings)), now_(now) {
    if (device_->status != DeviceStatus::online) {
        readings_.clear();
    }
}

bool Condition::is_stale(const Reading& reading) const {
    const auto polled = std::ranges::find(device_->polled, reading.group, &PolledGroup::group);
    // The thresholds are published only when they change.
    return polled != device_->polled.end() && reading.info().name != thresholds_group &&
           std::chrono::abs(now_ - reading.time) >
               periods_until_stale * polled->every + stale_margin;
}

std::vector<std::string> Condition::stale_groups() const {
    std::vector<std::string> names;
    for (const ReadingPtr& reading : readings_) {
        if (is_stale(*reading)) {
            names.push_back(reading->info().name);
        }
    }
    return names;
}

const Reading* Condition::reading_with(std::string_view point) const {
    const auto found = std::ranges::find_if(
        readings_, [point](const ReadingPtr& reading) { return reading->find(point) != nullptr; });
    return found == readings_.end() ? nullptr : found->get();
}

Value Condition::value(std::string_view point) const {
    const Reading* reading = reading_with(point);
    return reading == nullptr ? Value() : *reading->find(point);
}

Value Condition::fresh_value(std::string_view point) const {
    const Reading* reading = reading_with(point);
    return reading == nullptr || is_stale(*reading) ? Value() : *reading->find(point);
}

std::optional<Doubt> Condition::doubt_of_alarms(const std::vector<StandingAlarm>& standing) const {
    const auto stands = [&standing](const std::string& code) {
        return std::ranges::find(standing, code, &StandingAlarm::code) != standing.end();
    };
    if (device_->description->find_point("alarms") != nullptr) {
        if (!polls_alarms(*device_)) {
            return Doubt::alarms_not_polled;
        }
        const Value list = value("alarms");
        if (!list.is_list()) {
            return Doubt::alarms_not_read;
        }
        if (!std::ranges::all_of(list.items(), stands)) {
            return Doubt::unlisted_alarm;
        }
    }
    if (standing.empty() && (value("alarm") == true || value("global_alarm") == true)) {
        return Doubt::unlisted_alarm;
    }
    for (const ReadingPtr& reading : readings_) {
        if (reading->info().name == thresholds_group &&
            std::ranges::any_of(reading->values, &Value::is_null)) {
            return Doubt::alarms_not_read;
        }
    }
    return std::nullopt;
}

std::optional<Doubt> Condition::doubt(const std::vector<StandingAlarm>& standing) const {
    if (device_->status != DeviceStatus::online) {
        return device_->status == DeviceStatus::offline ? Doubt::offline : Doubt::connecting;
    }
    return stale_groups().empty() ? doubt_of_alarms(standing) : Doubt::stale;
}

bool Condition::engine_running() const {
    return fresh_value("engine_running") == true;
}

bool Condition::mains_failed() const {
    if (const Value flag = fresh_value("mains_voltage_ok"); flag.is_bool()) {
        return !flag.boolean();
    }
    const Value voltage = fresh_value("mains_voltage_l1");
    return voltage.is_number() && voltage.number() < dead_mains_voltage;
}

} // namespace busbar::service
