#include "mqtt/formats/home_assistant/discovery.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "mqtt/formats/home_assistant/controls.hpp"
#include "mqtt/formats/home_assistant/sensors.hpp"
#include "support/version.hpp"

namespace busbar::mqtt::home_assistant {
namespace {

/// Leaves room under 128 KB, the limit of some brokers, for the rest of the message.
constexpr std::size_t most_component_bytes = 116'000;

Json origin() {
    return Json::object({{"name", "Busbar"}, {"sw_version", version()}});
}

} // namespace

/// The name's length keeps bridge `a_b` with device `c` apart from bridge `a` with device `b_c`.
std::string Discovery::node(const std::string& device) const {
    const auto& bridge = topics_.bridge();
    return device.empty() ? fmt::format("busbar_{}_bridge", bridge)
                          : fmt::format("busbar_{}_{}_{}", bridge, device, bridge.size());
}

std::string Discovery::topic(const std::string& device) const {
    return topics_.discovery(node(device));
}

Json Discovery::of_bridge() const {
    Component connection{.key = "connection",
                         .platform = "binary_sensor",
                         .name = "Connection",
                         .config = Json::object({{"state_topic", topics_.status()},
                                                 {"payload_on", "online"},
                                                 {"payload_off", "offline"},
                                                 {"device_class", "connectivity"},
                                                 {"entity_category", "diagnostic"}})};
    const auto identity = Json::object({{"identifiers", Json::array().push_back(node(""))},
                                        {"name", "Busbar " + topics_.bridge()},
                                        {"model", "Busbar"},
                                        {"sw_version", version()}});
    return Json::object({{"device", identity},
                         {"origin", origin()},
                         {"components", components("", {std::move(connection)})}});
}

Json Discovery::of_device(const service::DeviceView& device) const {
    const auto& description = *device.description;
    auto identity =
        Json::object({{"identifiers", Json::array().push_back(node(device.id))},
                      {"name", device.name},
                      {"model", description.title.empty() ? description.model : description.title},
                      {"via_device", node("")}});
    if (!description.vendor.empty()) {
        identity.add("manufacturer", description.vendor);
    }
    if (!device.firmware.empty()) {
        identity.add("sw_version", device.firmware);
    }
    const Json::Array availability{Json::object({{"topic", topics_.status()}}),
                                   Json::object({{"topic", topics_.of(device.id, "status")}})};
    auto message = Json::object({{"device", identity},
                                 {"origin", origin()},
                                 {"availability", availability},
                                 {"availability_mode", "all"}});
    message.add("components", components(device.id, entities(device)));
    return message;
}

/// The most wanted first.
std::vector<Component> Discovery::entities(const service::DeviceView& device) const {
    const auto points = polled_points(device, topics_);
    auto all = controls(device, topics_, points, access_);
    if (!all.empty()) {
        all.push_back(last_command(topics_.of(device.id, "result")));
    }
    if (device.description->find_point("alarms") != nullptr) {
        all.push_back(alarm_events(topics_.of(device.id, "event")));
    }
    std::ranges::move(point_sensors(points), std::back_inserter(all));
    std::ranges::stable_partition(all, &Component::enabled);
    return all;
}

Json Discovery::components(const std::string& device, std::vector<Component> all) const {
    const auto id = node(device);
    Json components = Json::object();
    std::string measured;
    for (auto& entity : all) {
        const auto words =
            slug(fmt::format("{} {} {}", topics_.bridge(), device,
                             entity.key.starts_with("do-") ? entity.name : entity.key));
        auto& config = entity.config;
        config.add("platform", entity.platform).add("name", entity.name);
        config.add("unique_id", id + '-' + entity.key);
        config.add("default_entity_id", entity.platform + '.' + words);
        if (!entity.enabled) {
            config.add("enabled_by_default", false);
        }
        config.append_to(measured.append(entity.key).append("\"\":,"));
        if (measured.size() > most_component_bytes) {
            break;
        }
        components.add(std::move(entity.key), std::move(config));
    }
    return components;
}

Json platforms(const Json& discovery) {
    Json found = Json::object();
    if (!discovery.is_null()) {
        for (const auto& [key, config] : discovery["components"].members()) {
            found.add(key, config["platform"]);
        }
    }
    return found;
}

Json removing(const Json& discovery, const Json& lost) {
    Json components = discovery["components"];
    for (const auto& [key, platform] : lost.members()) {
        components.set(key, Json::object({{"platform", platform}}));
    }
    return Json(discovery).set("components", std::move(components));
}

} // namespace busbar::mqtt::home_assistant
