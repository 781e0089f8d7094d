#include "model/event.hpp"

#include <algorithm>

#include "support/names.hpp"

namespace busbar {
namespace {

constexpr Names<EventType, 13> event_type_names{
    {"online", "offline", "alarm_raised", "alarm_cleared", "log", "log_overrun", "command",
     "commands_refused", "config_refused", "device_changed", "counter_reset", "settings_changed",
     "unreadable"}};

} // namespace

std::string_view to_string(EventType type) {
    return event_type_names.of(type);
}

EventType parse_event_type(std::string_view name) {
    return event_type_names.parse(name).value_or(EventType::unreadable);
}

std::vector<std::string> event_type_list() {
    return {event_type_names.all.begin(), event_type_names.all.end()};
}

Json to_json(const Event& event) {
    Json json = Json::object({{"id", event.id},
                              {"time", to_string(event.time)},
                              {"device", event.is_of_bridge() ? Json() : Json(event.device)},
                              {"type", to_string(event.type)}});
    if (event.details.is_object()) {
        for (const auto& [key, value] : event.details.members()) {
            if (json.find(key) == nullptr) {
                json.add(key, value);
            }
        }
    }
    return json;
}

void keep_selected(std::vector<Event>& events, const EventQuery& query) {
    std::ranges::sort(events, {}, &Event::id);
    const auto surplus = std::max<std::ptrdiff_t>(std::ssize(events) - std::max(query.limit, 0), 0);
    const auto first = query.after ? events.end() - surplus : events.begin();
    events.erase(first, first + surplus);
}

} // namespace busbar
