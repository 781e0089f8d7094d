#include "config/config.hpp"

#include <cstdlib>
#include <filesystem>

#include "config/devices.hpp"
#include "support/text.hpp"

namespace busbar::config {

namespace {

const yaml::Node& section(const yaml::Node& root, std::string_view key) {
    static const yaml::Node empty;
    const yaml::Node* found = root.find(key);
    return found != nullptr ? *found : empty;
}

std::string relative_to_config(const yaml::Node& root, const std::string& path) {
    return (std::filesystem::path(root.file()).parent_path() / path).string();
}

std::string parse_name(const yaml::Node& name) {
    if (!text::is_id(name.text())) {
        name.fail("the name '" + name.text() +
                  "' may only have a-z, 0-9, '_' and '-', and at most 128 characters");
    }
    return name.text();
}

std::string data_directory(const yaml::Node& root, const std::string& name) {
    if (const yaml::Node* given = root.find("data_dir")) {
        return relative_to_config(root, given->text());
    }
    const char* from_systemd = std::getenv("STATE_DIRECTORY");
    return from_systemd != nullptr ? from_systemd : relative_to_config(root, name + "-data");
}

adapters::Catalogue catalogue_of(const yaml::Node& root) {
    adapters::Catalogue catalogue;
    if (const yaml::Node* profiles = root.find("profiles")) {
        const std::string folder = relative_to_config(root, profiles->text());
        if (std::error_code ignored; !std::filesystem::is_directory(folder, ignored)) {
            profiles->fail("there is no folder " + folder);
        }
        catalogue.add_profiles(folder);
    }
    return catalogue;
}

} // namespace

Config parse(const yaml::Node& root) {
    // A key that begins with `x-` only holds anchors, as in a Compose file.
    std::vector<std::string> keys{"name", "data_dir", "profiles", "http",
                                  "mqtt", "store",    "buses",    "devices"};
    for (const yaml::Node& entry : root.entries()) {
        if (entry.key().starts_with("x-")) {
            keys.push_back(entry.key());
        }
    }
    root.allow_keys(keys);

    Config config;
    config.name = parse_name(root.require("name"));
    config.http = rest::parse_settings(section(root, "http"));
    if (const yaml::Node* mqtt = root.find("mqtt")) {
        config.mqtt = mqtt::parse_settings(*mqtt);
    }
    config.store = store::parse_settings(section(root, "store"));
    config.store.directory = data_directory(root, config.name);
    config.store.outbox = config.mqtt.has_value();
    config.plant.buses = bus::parse_buses(section(root, "buses"));
    config.plant.devices =
        parse_devices(section(root, "devices"), config.plant.buses, catalogue_of(root));
    return config;
}

Config load(const std::string& path) {
    return parse(yaml::load(path, {.expand_environment = true}));
}

} // namespace busbar::config
