#include "service/settings.hpp"

#include <fmt/core.h>

#include "support/text.hpp"

namespace busbar::service {
namespace {

/// Unit id 0 is the broadcast address on a serial bus, but some TCP devices answer only to 0 or
/// 255.
constexpr int max_unit_id = 255;

std::optional<Duration> parse_period(const yaml::Node& node) {
    if (node.is_scalar() && text::equal_ignoring_case(node.text(), "off")) {
        return std::nullopt;
    }
    return node.duration();
}

TimeZone parse_zone(const yaml::Node& node) {
    const auto zone = TimeZone::find(node.text());
    if (!zone) {
        node.fail(fmt::format("there is no time zone '{}'; use a name such as Europe/Rome or UTC",
                              node.text()));
    }
    return *zone;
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
    for (const yaml::Node& entry : poll.entries()) {
        if (description != nullptr) {
            check_group(entry, *description);
        }
        settings.poll[entry.key()] = parse_period(entry);
    }
}

} // namespace

DeviceSettings parse_device_settings(const yaml::Node& device,
                                     const std::vector<std::string>& option_keys,
                                     const Description* description) {
    if (!text::is_id(device.key())) {
        device.fail(fmt::format(
            "the device id '{}' may hold only a-z, 0-9, _ and -, and at most 128 characters",
            device.key()));
    }
    std::vector<std::string> keys{"bus",  "unit",      "model",  "name",     "access",
                                  "poll", "time_zone", "alarms", "log_every"};
    keys.insert(keys.end(), option_keys.begin(), option_keys.end());
    device.allow_keys(keys);

    DeviceSettings settings;
    settings.id = device.key();
    settings.name = device.key();
    settings.bus = device.require("bus").text();
    settings.unit_id = static_cast<int>(device.require("unit").integer(0, max_unit_id));
    if (const auto* name = device.find("name")) {
        settings.name = name->text();
    }
    if (const auto* access = device.find("access")) {
        settings.access = access->access();
    }
    if (const auto* poll = device.find("poll")) {
        parse_poll(*poll, description, settings);
    }
    if (const auto* zone = device.find("time_zone")) {
        settings.time_zone = parse_zone(*zone);
    }
    if (const auto* alarms = device.find("alarms")) {
        for (const yaml::Node& alarm : alarms->entries()) {
            settings.alarm_names[alarm.key()] = alarm.text();
        }
    }
    if (const auto* every = device.find("log_every")) {
        settings.log_every = parse_period(*every);
    }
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
