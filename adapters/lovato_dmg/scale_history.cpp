#include "lovato_dmg/scale_history.hpp"

#include <algorithm>

#include "lovato_dmg/registers.hpp"

namespace busbar::lovato_dmg {
namespace {

constexpr const char* history_note = "power_scales";

ScalePeriods periods_in(const Json& note) {
    ScalePeriods periods;
    if (note.is_array()) {
        for (const Json& period : note.items()) {
            periods.push_back({period["coarse"].boolean(),
                               parse_device_time(period["first"].text()).value(),
                               parse_device_time(period["last"].text()).value()});
        }
    }
    return periods;
}

Json note_of(const ScalePeriods& periods) {
    Json note = Json::array();
    for (const ScalePeriod& period : periods) {
        note.push_back(Json::object({{"coarse", period.coarse},
                                     {"first", to_string(period.first)},
                                     {"last", to_string(period.last)}}));
    }
    return note;
}

void add_period(const ScalePeriod& period, ScalePeriods& periods) {
    if (periods.empty() || periods.back().coarse != period.coarse) {
        periods.push_back(period);
    } else {
        periods.back().first = std::min(periods.back().first, period.first);
        periods.back().last = std::max(periods.back().last, period.last);
    }
}

/// A meter without a clock logs nothing, so any time serves for it.
Task<DeviceTime> read_meter_time(device::Session& session) {
    try {
        const modbus::Words fields = co_await session.read_input(address::clock, 6);
        const CalendarTime shown{fields[0], fields[1], fields[2], fields[3], fields[4], fields[5]};
        co_return to_device_time(shown).value_or(session.wall_clock());
    } catch (const device::ExceptionReply&) {
        co_return session.wall_clock();
    }
}

} // namespace

std::optional<bool> was_coarse(const ScalePeriods& periods, DeviceTime time) {
    std::optional<bool> coarse;
    for (const ScalePeriod& period : periods) {
        const bool begun = &period == &periods.front() || period.first < time;
        const bool lasts = &period == &periods.back() || time < period.last;
        if (begun && lasts) {
            if (coarse && *coarse != period.coarse) {
                return std::nullopt;
            }
            coarse = period.coarse;
        }
    }
    return coarse;
}

void ScaleHistory::saw(bool coarse, Instant now) {
    if (sightings_.empty() || sightings_.back().coarse != coarse) {
        sightings_.push_back({coarse, now, now});
    }
    sightings_.back().last = now;
}

Task<> ScaleHistory::load(device::Session& session) {
    if (!saved_) {
        const Json note = co_await session.recall(history_note);
        saved_ = saved_.value_or(periods_in(note));
    }
}

Task<ScalePeriods> ScaleHistory::periods(device::Session& session) {
    co_await load(session);
    const bool coarse = !sightings_.empty() && sightings_.back().coarse;
    if (has_news() || (!saved_->empty() && saved_->back().coarse != coarse)) {
        co_await save(session);
    }
    ScalePeriods periods = *saved_;
    if (periods.empty()) {
        periods.push_back({.coarse = coarse});
    }
    co_return periods;
}

Task<> ScaleHistory::save(device::Session& session) {
    if (sightings_.empty()) {
        co_return;
    }
    co_await load(session);
    const DeviceTime meter_now = co_await read_meter_time(session);
    const Instant now = session.now();
    const auto meter_time = [&](Instant then) {
        return meter_now - std::chrono::round<std::chrono::seconds>(now - then);
    };
    for (const Sighting& seen : sightings_) {
        add_period({seen.coarse, meter_time(seen.first), meter_time(seen.last)}, *saved_);
    }
    // The meter's clock may be set later, so the time up to now is converted only this once.
    sightings_.erase(sightings_.begin(), sightings_.end() - 1);
    sightings_.back().first = sightings_.back().last;
    Json note = note_of(*saved_);
    co_await session.remember(history_note, std::move(note));
}

} // namespace busbar::lovato_dmg
