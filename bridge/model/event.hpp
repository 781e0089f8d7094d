#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/json.hpp"
#include "model/time.hpp"

namespace busbar {

/// The names are public, and are stored.
enum class EventType {
    online,
    offline,
    alarm_raised,
    alarm_cleared,
    log,              ///< An entry of the device's own log.
    log_overrun,      ///< The device's log overwrote entries before they were read.
    command,          ///< The audit record of a job.
    commands_refused, ///< Sums up the refusals that came too fast for a record each.
    config_refused,   ///< Of the bridge, not of a device.
    device_changed,   ///< Another firmware, serial number or model answers.
    counter_reset,    ///< A counter has fallen for good.
    settings_changed, ///< A snapshot of the parameters differs from the last.
    unreadable,       ///< The stored type is damaged.
};

std::string_view to_string(EventType type);
EventType parse_event_type(std::string_view name);
std::vector<std::string> event_type_list();

struct Event {
    std::int64_t id = 0; ///< Given by the store. Below 2^53, and only grows.
    Timestamp time;
    std::string device;
    EventType type = EventType::unreadable;
    Json details; ///< An object with the type's own members, or null.
    /// It tells of a refused command. Anyone can cause that, so the store drops it first.
    bool refusal = false;

    /// It tells of the bridge itself, and has no device.
    bool is_of_bridge() const { return type == EventType::config_refused; }
};

/// `{"id", "time", "device", "type"}` and the details beside them.
Json to_json(const Event& event);

/// Selects events in id order. Without `after` it selects the newest ones.
struct EventQuery {
    std::string device; ///< Empty: all.
    std::optional<std::int64_t> after;
    std::optional<std::int64_t> before;
    int limit = 100;
    std::vector<EventType> types; ///< Empty: all.
    std::optional<Timestamp> from;
    std::optional<Timestamp> to; ///< Only earlier events.
};

/// Makes one answer to the query out of the answers for several devices or types.
void keep_selected(std::vector<Event>& events, const EventQuery& query);

} // namespace busbar
