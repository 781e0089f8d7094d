#include "service/alarms/alarms.hpp"

#include <algorithm>

#include "service/context.hpp"

namespace busbar::service {

void record_alarms(Journal& journal, const DeviceView& device, const Reading& reading) {
    const Value* list = reading.alarms();
    if (list == nullptr) {
        return;
    }
    static const Json::Array none;
    const Json& recorded = journal.note(device.id, note_key::alarms);
    const Json::Array& before = recorded.is_array() ? recorded.items() : none;
    const Json::Array active(list->items().begin(), list->items().end());
    if (active == before) {
        return;
    }

    const auto names = alarm_names(device);
    store::Change change{.notes = {{device.id, note_key::alarms, *list}}};
    const auto add = [&](EventType type, const Json::Array& codes, const Json::Array& except) {
        for (const Json& code : codes) {
            if (std::ranges::find(except, code) == except.end()) {
                const auto named = names.find(code.text());
                const Json name = named == names.end() ? Json() : Json(named->second);
                change.events.push_back(
                    {.time = reading.time,
                     .device = device.id,
                     .type = type,
                     .details = Json::object({{"alarm", code}, {"name", name}})});
            }
        }
    };
    add(EventType::alarm_cleared, before, active);
    add(EventType::alarm_raised, active, before);
    // If the journal is full, the note stays as it was, and the next reading tries again.
    journal.record(std::move(change));
}

} // namespace busbar::service
