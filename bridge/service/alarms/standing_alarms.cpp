#include "service/alarms/standing_alarms.hpp"

#include <algorithm>
#include <ranges>

#include "support/log.hpp"

namespace busbar::service {
namespace {

constexpr int raises_searched = 10'000;

const char* note_key_of(AlarmSource source) {
    return source == AlarmSource::device ? "active_alarms" : "active_thresholds";
}

/// A note of release 0.1 has only codes, so the rest is taken from the events that raised them.
Json completed_from_events(store::Store& store, const store::Note& note) {
    const EventQuery query{
        .device = note.device, .limit = raises_searched, .types = {EventType::alarm_raised}};
    const std::vector<Event> events = store.events(query).get();
    Json items = Json::array();
    for (const Json& code : note.value.items()) {
        Json item = Json::object({{"alarm", code}});
        for (const Event& event : events) {
            if (event.details["alarm"] == code) {
                item.set("name", event.details["name"]).set("since", busbar::to_string(event.time));
            }
        }
        items.push_back(std::move(item));
    }
    return items;
}

StandingAlarm alarm_in(const Json& item) {
    const auto text_of = [&item](const char* key) {
        return item[key].is_text() ? item[key].text() : std::string();
    };
    return {text_of("alarm"), text_of("name"), parse_timestamp(text_of("since"))};
}

/// The stored name serves for a threshold that was removed, and a device that is not identified.
std::string present_name(const DeviceView& device, const StandingAlarm& alarm) {
    const auto names = alarm_names(device);
    const auto named = names.find(alarm.code);
    return named == names.end() ? alarm.name : named->second;
}

} // namespace

StandingAlarms::StandingAlarms(store::Store& store, Journal& journal, ClockWatch& clock)
    : journal_(journal), clock_(clock) {
    try {
        load(store, AlarmSource::device);
        load(store, AlarmSource::threshold);
    } catch (const Error& error) {
        log::warning("active alarms may be raised again: {}", error.what());
    }
    clock.on_correction([this](store::ClockStep step) { correct_times(step); });
}

void StandingAlarms::load(store::Store& store, AlarmSource source) {
    for (store::Note& note : store.notes(note_key_of(source)).get()) {
        if (!note.value.is_array() || note.value.items().empty()) {
            continue;
        }
        if (note.value.items().front().is_text()) {
            note.value = completed_from_events(store, note);
            store.commit({.notes = {note}});
        }
        Entries loaded;
        for (const Json& item : note.value.items()) {
            loaded.push_back({alarm_in(item)});
        }
        replace(source, note.device, std::move(loaded));
    }
}

store::Note StandingAlarms::note_of(AlarmSource source, const std::string& device,
                                    const Entries& entries) {
    store::Note note{device, note_key_of(source), Json()};
    for (const Entry& entry : entries) {
        note.value.push_back(to_json(entry.alarm));
    }
    return note;
}

const StandingAlarms::Entries& StandingAlarms::entries(AlarmSource source,
                                                       const std::string& device) const {
    static const Entries none;
    const auto& by_device = standing_.at(source);
    const auto found = by_device.find(device);
    return found == by_device.end() ? none : found->second;
}

void StandingAlarms::replace(AlarmSource source, const std::string& device, Entries entries) {
    const std::lock_guard guard(mutex_);
    if (entries.empty()) {
        standing_.at(source).erase(device);
    } else {
        standing_.at(source)[device] = std::move(entries);
    }
}

std::vector<StandingAlarm> StandingAlarms::of(const DeviceView& device) const {
    const std::lock_guard guard(mutex_);
    std::vector<StandingAlarm> found;
    for (const AlarmSource source : {AlarmSource::device, AlarmSource::threshold}) {
        for (const Entry& entry : entries(source, device.id)) {
            // The alarms of a list that is no longer read would stand for ever.
            if (source == AlarmSource::threshold || polls_alarms(device)) {
                found.emplace_back(entry.alarm).name = present_name(device, entry.alarm);
            }
        }
    }
    return found;
}

std::vector<std::string> StandingAlarms::codes(AlarmSource source,
                                               const std::string& device) const {
    std::vector<std::string> found;
    for (const Entry& entry : entries(source, device)) {
        found.push_back(entry.alarm.code);
    }
    return found;
}

bool StandingAlarms::stands(AlarmSource source, const std::string& device,
                            const std::string& code) const {
    return std::ranges::any_of(entries(source, device),
                               [&code](const Entry& entry) { return entry.alarm.code == code; });
}

void StandingAlarms::record(AlarmSource source, const DeviceView& device, Timestamp time,
                            const std::vector<AlarmChange>& changes) {
    if (changes.empty()) {
        return;
    }
    Entries after = entries(source, device.id);
    store::Change records;
    for (const AlarmChange& change : changes) {
        StandingAlarm alarm{.code = change.code, .since = time};
        const auto same = [&change](const Entry& entry) { return entry.alarm.code == change.code; };
        if (const auto earlier = std::ranges::find_if(after, same); earlier != after.end()) {
            alarm.name = earlier->alarm.name;
            after.erase(earlier);
        }
        alarm.name = present_name(device, alarm);
        Json details = Json::object({{"alarm", alarm.code}, {"name", text_or_null(alarm.name)}});
        if (change.details.is_object()) {
            for (const auto& [key, value] : change.details.members()) {
                details.add(key, value);
            }
        }
        records.events.push_back(
            {.time = time,
             .device = device.id,
             .type = change.raised ? EventType::alarm_raised : EventType::alarm_cleared,
             .details = std::move(details)});
        if (change.raised) {
            after.push_back({std::move(alarm), !clock_.trusted()});
        }
    }
    records.notes.push_back(note_of(source, device.id, after));
    if (journal_.record(std::move(records))) {
        replace(source, device.id, std::move(after));
    }
}

void StandingAlarms::compare(const DeviceView& device, const Reading& reading) {
    const Value* list = reading.alarms();
    if (list == nullptr) {
        return;
    }
    const Value::List& active = list->items();
    std::vector<AlarmChange> changes;
    for (const Entry& entry : entries(AlarmSource::device, device.id)) {
        if (std::ranges::find(active, entry.alarm.code) == active.end()) {
            changes.push_back({.code = entry.alarm.code, .raised = false});
        }
    }
    for (const std::string& code : active) {
        if (!stands(AlarmSource::device, device.id, code)) {
            changes.push_back({.code = code});
        }
    }
    record(AlarmSource::device, device, reading.time, changes);
}

void StandingAlarms::correct_times(store::ClockStep step) {
    const std::lock_guard guard(mutex_);
    for (auto& [source, by_device] : standing_) {
        for (auto& [device, list] : by_device) {
            for (Entry& entry : list | std::views::filter(&Entry::time_in_doubt)) {
                entry.alarm.since = step.corrected(entry.alarm.since.value());
                journal_.record({.notes = {note_of(source, device, list)}});
            }
        }
    }
}

} // namespace busbar::service
