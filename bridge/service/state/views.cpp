#include "service/state/views.hpp"

#include <algorithm>

#include "model/json_writer.hpp"
#include "support/names.hpp"

namespace busbar::service {
namespace {

constexpr Names<DeviceStatus, 3> status_names{{"connecting", "online", "offline"}};

bool is_polled(const DeviceView& device, std::size_t group) {
    return std::ranges::find(device.polled, group, &PolledGroup::group) != device.polled.end();
}

Json identity_json(const DeviceView& device) {
    const auto described = [&device](const std::string Description::* member) {
        return device.description ? Json(*device.description.*member) : Json();
    };
    return Json::object({{"id", device.id},
                         {"name", device.name},
                         {"model", described(&Description::model)},
                         {"vendor", described(&Description::vendor)},
                         {"title", described(&Description::title)},
                         {"kind", described(&Description::kind)},
                         {"bus", device.bus},
                         {"unit", device.unit_id},
                         {"access", to_string(device.access)}});
}

enum class Points { all, polled };

Json points_json(const DeviceView& device, const Description& description, Points which) {
    Json points = Json::object();
    for (std::size_t index = 0; index < description.groups.size(); ++index) {
        if (which == Points::all || is_polled(device, index)) {
            const GroupInfo& group = description.groups[index];
            for (const PointInfo& point : group.points) {
                points.add(point.name, to_json(point, group));
            }
        }
    }
    return points;
}

void add_description(Json& json, const DeviceView& device, Points which) {
    static const Description unidentified;
    const Description& description = device.description ? *device.description : unidentified;

    Json groups = Json::array();
    for (const GroupInfo& group : description.groups) {
        groups.push_back(group.name);
    }
    Json poll = Json::object();
    for (const auto& [group, every] : device.polled) {
        poll.add(description.groups[group].name, busbar::to_string(every));
    }
    Json commands = Json::object();
    for (const CommandInfo& command : description.commands) {
        commands.add(command.name, to_json(command));
    }
    Json alarms = Json::object();
    for (const auto& [code, name] : alarm_names(device)) {
        alarms.add(code, name);
    }
    json.add("firmware", text_or_null(device.firmware));
    json.add("groups", std::move(groups));
    json.add("poll", std::move(poll));
    json.add("points", points_json(device, description, which));
    json.add("commands", std::move(commands));
    json.add("alarm_names", std::move(alarms));
}

const Reading* reading_of(const DeviceView& device, const std::vector<ReadingPtr>& readings,
                          std::size_t group) {
    const auto found = std::ranges::find(readings, group, &Reading::group);
    const bool valid = found != readings.end() && device.status == DeviceStatus::online;
    return valid ? found->get() : nullptr;
}

} // namespace

std::string_view to_string(DeviceStatus status) {
    return status_names.of(status);
}

const Value* Reading::find(std::string_view point) const {
    const auto& points = info().points;
    const auto found = std::ranges::find(points, point, &PointInfo::name);
    return found == points.end() ? nullptr
                                 : &values[static_cast<std::size_t>(found - points.begin())];
}

const Value* Reading::alarms() const {
    const Value* list = find("alarms");
    return list != nullptr && list->is_list() ? list : nullptr;
}

std::string_view Reading::members() const {
    // A device id has no brace and a time has none, so the second one opens the values.
    const std::size_t start = json.find('{', 1) + 1;
    return std::string_view(json).substr(start, json.size() - start - 2);
}

Json to_json(const StandingAlarm& alarm) {
    return Json::object({{"alarm", alarm.code},
                         {"name", text_or_null(alarm.name)},
                         {"since", alarm.since ? Json(busbar::to_string(*alarm.since)) : Json()}});
}

const CommandInfo* command_of(const DevicePtr& device, const std::string& name) {
    return device && device->description ? device->description->find_command(name) : nullptr;
}

bool polls_alarms(const DeviceView& device) {
    return !device.description ||
           std::ranges::any_of(device.polled, [&](const PolledGroup& polled) {
               const auto& points = device.description->groups[polled.group].points;
               return std::ranges::find(points, "alarms", &PointInfo::name) != points.end();
           });
}

std::map<std::string, std::string> alarm_names(const DeviceView& device) {
    auto names = device.configured_alarm_names;
    if (device.description) {
        names.insert(device.description->alarm_names.begin(),
                     device.description->alarm_names.end());
    }
    return names;
}

Json summary_json(const DeviceView& device) {
    Json json = identity_json(device);
    json.add("status", to_string(device.status));
    json.add("problem", text_or_null(device.problem));
    return json;
}

Json detail_json(const DeviceView& device) {
    Json json = summary_json(device);
    add_description(json, device, Points::all);
    Json parameters = Json::object();
    if (device.description) {
        for (const ParameterInfo& parameter : device.description->parameters) {
            parameters.add(parameter.code, to_json(parameter));
        }
    }
    json.add("parameters", std::move(parameters));
    json.add("watch_settings",
             device.watch_settings ? Json(busbar::to_string(*device.watch_settings)) : Json());
    return json;
}

Json info_json(const DeviceView& device) {
    Json json = identity_json(device);
    add_description(json, device, Points::polled);
    return json;
}

std::string state_json(const DeviceView& device, const std::vector<ReadingPtr>& readings,
                       const std::vector<std::string>& stale_groups) {
    std::optional<Timestamp> newest;
    for (const ReadingPtr& reading : readings) {
        newest = std::max(newest.value_or(reading->time), reading->time);
    }
    JsonWriter json;
    json.begin_object().member("device", device.id).member("status", to_string(device.status));
    json.member("time", busbar::to_string(newest ? *newest : timestamp_now()));
    json.member("stale", Json(stale_groups));
    json.key("values").begin_object();
    for (const PolledGroup& polled : device.polled) {
        if (const Reading* reading = reading_of(device, readings, polled.group)) {
            json.raw(reading->members());
            continue;
        }
        for (const PointInfo& point : device.description->groups[polled.group].points) {
            json.member(point.name, nullptr);
        }
    }
    return json.end_object().end_object().take();
}

} // namespace busbar::service
