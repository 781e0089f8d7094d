#include "webhook/placeholders.hpp"

#include <fmt/core.h>

#include "service/snapshots/changes.hpp"
#include "service/state/change_text.hpp"
#include "support/text.hpp"

namespace busbar::webhook {
namespace {

std::string with_detail(const std::string& summary, const Json& detail) {
    const std::string written = plain_text(detail);
    return written.empty() ? summary : summary + ": " + written;
}

/// What has happened, for a person who knows the device.
std::string summary_of(const Event& event) {
    const Json& details = event.details;
    const auto member = [&](std::string_view key) { return plain_text(details[key]); };
    switch (event.type) {
    case EventType::online:
        return "online";
    case EventType::offline:
        return with_detail("offline", details["problem"]);
    case EventType::alarm_raised:
        return with_detail(fmt::format("alarm {} raised", member("alarm")), details["name"]);
    case EventType::alarm_cleared:
        return with_detail(fmt::format("alarm {} cleared", member("alarm")), details["name"]);
    case EventType::log:
        return member("text").empty() ? "log entry " + member("code") : member("text");
    case EventType::log_overrun:
        return "the device overwrote log entries before they were read";
    case EventType::command:
        return with_detail(fmt::format("command {} from {} ({})", member("command"),
                                       member("caller"), member("status")),
                           details["error"]["message"]);
    case EventType::commands_refused:
        return with_detail(
            fmt::format("{} commands from {} refused", member("count"), member("caller")),
            details["error"]["message"]);
    case EventType::config_refused:
        return with_detail("the config was refused", details["problem"]);
    case EventType::device_changed:
        return service::device_changed_text(details);
    case EventType::counter_reset:
        return service::counter_reset_text(details);
    case EventType::settings_changed:
        return service::describe_changes(details["changes"]);
    case EventType::unreadable:
        break;
    }
    return "an event that cannot be read";
}

} // namespace

Json placeholder_values(const Event& event, const std::string& device_name,
                        const std::string& bridge_name) {
    const Json whole = to_json(event);
    Json values = Json::object({{"text", summary_of(event)},
                                {"device_name", device_name},
                                {"bridge", bridge_name},
                                {"event", whole}});
    for (const char* key :
         {"id",     "time",    "device",  "type",  "alarm",       "name", "point",
          "value",  "limit",   "problem", "code",  "device_time", "job",  "command",
          "caller", "channel", "status",  "count", "old",         "new",  "unit"}) {
        values.add(key, whole[key]);
    }
    return values;
}

std::vector<std::string> placeholder_names() {
    const Json values = placeholder_values({}, {}, {});
    std::vector<std::string> names;
    for (const Json::Member& member : values.members()) {
        names.push_back(member.key);
    }
    return names;
}

std::string plain_text(const Json& value) {
    if (value.is_null()) {
        return "";
    }
    return value.is_text() ? text::repair_utf8(value.text()) : value.dump();
}

} // namespace busbar::webhook
