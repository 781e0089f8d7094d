#include "config/config.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>

#include "config/devices.hpp"
#include "config/known_names.hpp"
#include "support/file.hpp"
#include "support/log.hpp"
#include "support/text.hpp"
#include "yaml/ids.hpp"
#include "yaml/map_reader.hpp"

namespace busbar::config {

namespace {

using yaml::Node;
using Profiles = std::optional<std::vector<adapters::ProfileText>>;

constexpr auto section_hints = std::to_array<yaml::KeyHint>({
    {"modbus serial bus hubs gateways connections",
     "serial ports and gateways go under 'buses'; `busbar import` converts the modbus section of "
     "Home Assistant"},
    {"slaves meters units", "write 'devices'"},
    {"rest api web server", "write 'http'"},
    {"tz timezone", "write 'time_zone'"},
    {"broker", "write 'mqtt'"},
    {"brokers webhook webhooks outputs thingsboard sparkplug", "these go under 'destinations'"},
    {"storage database", "the folder is 'data_dir', and the limits go under 'store'"},
});

const Node& section(const Node& root, std::string_view key) {
    static const Node empty;
    const Node* found = root.find(key);
    return found != nullptr ? *found : empty;
}

std::string relative_to_config(const Node& root, const std::string& path) {
    return (std::filesystem::path(root.file()).parent_path() / path).string();
}

std::string parse_name(const Node& name) {
    yaml::check_id(name.text(), "name", name);
    return name.text();
}

std::string default_data_directory(const Node& root, const std::string& name) {
    const char* from_systemd = std::getenv("STATE_DIRECTORY");
    return from_systemd != nullptr ? from_systemd : relative_to_config(root, name + "-data");
}

adapters::Catalogue catalogue_of(const Node& root, Profiles& profiles) {
    if (const Node* key = root.find("profiles"); key != nullptr && !profiles) {
        const std::string folder = relative_to_config(root, key->text());
        if (std::error_code ignored; !std::filesystem::is_directory(folder, ignored)) {
            key->fail("there is no folder " + folder);
        }
        profiles = adapters::read_profiles(folder);
    }
    adapters::Catalogue catalogue;
    if (profiles && !profiles->empty()) {
        catalogue.add_profiles(*profiles);
    }
    return catalogue;
}

/// Everything but the profiles and the devices.
void read_sections(const Node& root, Config& config) {
    std::optional<std::string> data_dir;
    yaml::MapReader map(root, section_hints);
    map.required("name", [&](const Node& name) { config.name = parse_name(name); });
    map.optional("data_dir",
                 [&](const Node& path) { data_dir = relative_to_config(root, path.text()); });
    map.optional("time_zone",
                 [&](const Node& zone) { config.plant.time_zone = service::parse_zone(zone); });
    map.optional("http", [&](const Node& http) { config.http = rest::parse_settings(http); });
    map.optional("mqtt", [&](const Node& mqtt) {
        config.destinations.emplace_back(mqtt::parse_settings(mqtt));
    });
    map.optional("destinations", [&](const Node& destinations) {
        if (destinations.is_scalar()) {
            destinations.fail("'destinations' must be a map, such as {phone: {url: URL}}");
        }
        yaml::check_each(destinations.entries(), [&](const Node& entry) {
            if (entry.key() == mqtt::main_destination && root.find("mqtt") != nullptr) {
                entry.fail("the id 'mqtt' belongs to the section 'mqtt'; choose another id");
            }
            config.destinations.push_back(parse_destination(entry));
        });
    });
    map.optional("store", [&](const Node& store) { config.store = store::parse_settings(store); });
    config.plant.history.emplace();
    map.optional("history",
                 [&](const Node& node) { config.plant.history = history::parse_settings(node); });
    map.optional("buses", [&](const Node& buses) { config.plant.buses = bus::parse_buses(buses); });
    map.allow({"devices", "profiles"});
    // A key that begins with `x-` only holds anchors, as in a Compose file.
    for (const Node& entry : root.entries()) {
        if (entry.key().starts_with("x-")) {
            map.allow({entry.key()});
        }
    }
    map.finish();
    config.store.directory = data_dir.value_or(default_data_directory(root, config.name));
    if (config.plant.history) {
        config.plant.history->directory = config.store.directory;
    }
    std::ranges::transform(config.destinations, std::back_inserter(config.store.outboxes),
                           outbox_of);
}

Config parse_with(const Node& root, Profiles& profiles) {
    Config config;
    adapters::Catalogue catalogue;
    yaml::Mistakes mistakes;
    mistakes.attempt([&] { read_sections(root, config); });
    // If a profile has a mistake, the devices of its model cannot be checked.
    mistakes.attempt([&] {
        catalogue = catalogue_of(root, profiles);
        config.plant.devices = parse_devices(section(root, "devices"), section(root, "buses"),
                                             config.plant.buses, catalogue);
    });
    mistakes.throw_if_any();
    for (service::DeviceSettings& device : config.plant.devices) {
        if (device.time_zone == TimeZone()) {
            device.time_zone = config.plant.time_zone;
        }
    }
    for (const std::string& warning : bus::warnings_about(config.plant.buses)) {
        log::warning("{}: {}", root.file(), warning);
    }
    if (const Node* history = root.find("history");
        history != nullptr && !history->is_scalar() && history->find("points") != nullptr) {
        check_points(*history, {.points = config.plant.history->points}, config.plant.devices,
                     catalogue);
    }
    match_destinations(root, config.destinations, config.plant.devices, catalogue);
    config.plant.scan = {.recognise = catalogue.recogniser(),
                         .longest_gap = [catalogue] { return catalogue.longest_gap(); },
                         .config_has_devices_key = root.find("devices") != nullptr};
    catalogue.free_unused_profiles();
    return config;
}

} // namespace

Files read(const std::string& path) {
    const std::string bytes = read_file(path);
    return {.path = path, .text = text::from_file(bytes, path, text::unicode_charset(bytes))};
}

Config parse(Files& files) {
    return parse_with(yaml::parse(files.text, files.path, {.expand_environment = true}),
                      files.profiles);
}

Config parse(const Node& root) {
    Profiles profiles;
    return parse_with(root, profiles);
}

Config load(const std::string& path) {
    Files files = read(path);
    return parse(files);
}

} // namespace busbar::config
