#include "service/alarms/threshold_watch.hpp"

#include <algorithm>

namespace busbar::service {
namespace {

bool has_period_of_thresholds(const DeviceView& device, const Reading& reading) {
    const auto polled = std::ranges::find(device.polled, reading.group, &PolledGroup::group);
    const auto own = device.description->group_index(thresholds_group);
    return polled != device.polled.end() && own &&
           polled->every == device.description->groups[*own].every;
}

} // namespace

void ThresholdWatch::set_thresholds(const std::vector<Threshold>& thresholds) {
    std::vector<Watched> next;
    for (const Threshold& threshold : thresholds) {
        const auto same = std::ranges::find_if(watched_, [&threshold](const Watched& former) {
            const Threshold& old = former.threshold;
            return old.id == threshold.id && old.point == threshold.point &&
                   old.above == threshold.above && old.limit == threshold.limit;
        });
        next.emplace_back(same == watched_.end() ? Watched() : *same).threshold = threshold;
    }
    watched_ = std::move(next);
}

bool ThresholdWatch::take(const DeviceView& device, const Reading& reading, Instant now) {
    bool watched_here = false;
    bool knowledge_changed = false;
    std::vector<AlarmChange> changes;
    for (Watched& watched : watched_) {
        const Value* value = reading.find(watched.threshold.point);
        if (value == nullptr) {
            continue;
        }
        watched_here = true;
        knowledge_changed |= std::exchange(watched.known, value->is_number()) != value->is_number();
        if (auto change = judge(watched, device, *value, now)) {
            changes.push_back(std::move(*change));
        }
    }
    alarms_.record(AlarmSource::threshold, device, reading.time, changes);
    return knowledge_changed || !changes.empty() ||
           (watched_here && has_period_of_thresholds(device, reading));
}

std::optional<AlarmChange> ThresholdWatch::judge(Watched& watched, const DeviceView& device,
                                                 const Value& value, Instant now) const {
    const Threshold& threshold = watched.threshold;
    if (value.is_number() && threshold.is_passed_by(value.number())) {
        watched.passed_at = watched.passed_at.value_or(now);
    } else {
        watched.passed_at.reset();
    }
    const bool stands = alarms_.stands(AlarmSource::threshold, device.id, threshold.id);
    const bool changes = stands ? value.is_number() && threshold.is_cleared_by(value.number())
                                : watched.passed_at && now - *watched.passed_at >= threshold.delay;
    if (!changes) {
        return std::nullopt;
    }
    const PointInfo* point = device.description->find_point(threshold.point);
    return AlarmChange{
        .code = threshold.id,
        .raised = !stands,
        .details = Json::object({{"point", threshold.point},
                                 {"value", value.number()},
                                 {"limit", threshold.limit},
                                 {"unit", text_or_null(point != nullptr ? point->unit : "")}})};
}

void ThresholdWatch::forget_value(const std::string& point) {
    for (Watched& watched : watched_) {
        if (watched.threshold.point == point) {
            watched.known = false;
            watched.passed_at.reset();
        }
    }
}

std::vector<Value> ThresholdWatch::values(const DeviceView& device) const {
    std::vector<Value> values;
    values.reserve(watched_.size());
    for (const Watched& watched : watched_) {
        const bool stands = alarms_.stands(AlarmSource::threshold, device.id, watched.threshold.id);
        values.push_back(stands || watched.known ? Value(stands) : Value());
    }
    return values;
}

void clear_removed_thresholds(StandingAlarms& alarms, const DeviceView& device,
                              const std::vector<Threshold>& thresholds, Timestamp time) {
    std::vector<AlarmChange> changes;
    for (std::string& code : alarms.codes(AlarmSource::threshold, device.id)) {
        if (std::ranges::find(thresholds, code, &Threshold::id) == thresholds.end()) {
            changes.push_back({.code = std::move(code), .raised = false});
        }
    }
    alarms.record(AlarmSource::threshold, device, time, changes);
}

} // namespace busbar::service
