#include "service/settings.hpp"

#include <array>

#include <fmt/core.h>

#include "support/text.hpp"
#include "yaml/map_reader.hpp"

namespace busbar::service {
namespace {

/// Unit id 0 is the broadcast address on a serial bus, but some TCP devices answer only to 0 or
/// 255.
constexpr int max_unit_id = 255;

constexpr auto device_hints = std::to_array<yaml::KeyHint>({
    {"slave slaveid slaveaddress address addr id unitid deviceid deviceaddress modbusid "
     "modbusaddress station node nodeid",
     "write the unit id (the slave address) as 'unit'"},
    {"type template profile driver devicetype", "write 'model'; `busbar models` lists the models"},
    {"hub line gateway connection", "write 'bus'"},
    {"url host ip port device baud baudrate parity stopbits bytesize databits format timeout",
     "this is a setting of the bus: put it under 'buses', and name that bus in 'bus'"},
    {"scaninterval interval pollinterval updateinterval period every",
     "the intervals go in 'poll', such as poll: {live: 5s}"},
    {"registers sensors points",
     "registers go in a profile, which 'model' names; `busbar import` can write it"},
    {"friendlyname label title description", "write 'name'"},
    {"limits alerts", "write 'thresholds'"},
    {"synctime timesync clocksync setclock ntp", "write 'sync_clock', such as sync_clock: 24h"},
    {"tz", "write 'time_zone'"},
});

std::optional<Duration> parse_period(const yaml::Node& node) {
    if (node.is_scalar() && text::equal_ignoring_case(node.text(), "off")) {
        return std::nullopt;
    }
    return node.duration();
}

std::optional<Duration> parse_sync_period(const yaml::Node& node) {
    const std::optional<Duration> period = parse_period(node);
    if (period && *period < std::chrono::seconds(1)) {
        node.fail("'sync_clock' is at least 1s, such as 24h; 'off' turns it off");
    }
    return period;
}

void check_group(const yaml::Node& entry, const Description& description) {
    if (description.group_index(entry.key())) {
        return;
    }
    std::vector<std::string> names;
    names.reserve(description.groups.size());
    for (const GroupInfo& group : description.groups) {
        names.push_back(group.name);
    }
    entry.fail(fmt::format("the {} has no group '{}'{}", description.model, entry.key(),
                           text::suggestion(entry.key(), names)));
}

void parse_poll(const yaml::Node& poll, const Description* description, DeviceSettings& settings) {
    yaml::check_each(poll.entries(), [&](const yaml::Node& entry) {
        if (description != nullptr) {
            check_group(entry, *description);
        }
        settings.poll[entry.key()] = parse_period(entry);
    });
}

} // namespace

TimeZone parse_zone(const yaml::Node& node) {
    const auto zone = TimeZone::find(node.text());
    if (!zone) {
        node.fail(fmt::format("there is no time zone '{}'; use a name such as Europe/Rome or UTC",
                              node.text()));
    }
    return *zone;
}

DeviceSettings parse_device_settings(const yaml::Node& device,
                                     const std::vector<std::string>& option_keys,
                                     const Description* description) {
    using yaml::Node;
    DeviceSettings settings{.id = device.key(), .name = device.key()};
    yaml::MapReader map(device, device_hints);
    map.required("bus", [&](const Node& bus) { settings.bus = bus.text(); });
    map.required("unit", [&](const Node& unit) {
        settings.unit_id = static_cast<int>(unit.integer(0, max_unit_id));
    });
    map.allow({"model"});
    map.optional("name", [&](const Node& name) { settings.name = name.text(); });
    map.optional("access", [&](const Node& access) { settings.access = access.access(); });
    map.optional("poll", [&](const Node& poll) { parse_poll(poll, description, settings); });
    map.optional("time_zone", [&](const Node& zone) { settings.time_zone = parse_zone(zone); });
    map.optional("alarms", [&](const Node& alarms) {
        yaml::check_each(alarms.entries(), [&](const Node& alarm) {
            settings.alarm_names[alarm.key()] = alarm.text();
        });
    });
    map.optional("log_every", [&](const Node& every) { settings.log_every = parse_period(every); });
    map.optional("thresholds",
                 [&](const Node& section) { settings.thresholds = parse_thresholds(section); });
    map.optional("sync_clock",
                 [&](const Node& every) { settings.sync_clock = parse_sync_period(every); });
    map.optional("watch_settings",
                 [&](const Node& watch) { settings.watch_settings = parse_watch_config(watch); });
    map.allow(option_keys);
    map.finish();
    return settings;
}

std::vector<PolledGroup> polled_groups(const DeviceSettings& settings,
                                       const Description& description) {
    std::vector<PolledGroup> polled;
    for (std::size_t index = 0; index < description.groups.size(); ++index) {
        const GroupInfo& group = description.groups[index];
        const auto chosen = settings.poll.find(group.name);
        if (const auto every = chosen == settings.poll.end() ? group.every : chosen->second) {
            polled.push_back({index, *every});
        }
    }
    return polled;
}

} // namespace busbar::service
