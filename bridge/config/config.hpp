#pragma once

#include <optional>
#include <string>
#include <vector>

#include "config/destinations.hpp"
#include "rest/settings.hpp"
#include "service/service.hpp"
#include "store/settings.hpp"
#include "yaml/node.hpp"

namespace busbar::config {

/// A config file that has passed every check. Each folder parses its own section.
struct Config {
    std::string name;
    store::Settings store;
    rest::Settings http;
    std::vector<DestinationSettings> destinations; ///< `mqtt` is the first.
    service::Settings plant;
};

/// All the text from which a Config is made.
struct Files {
    std::string path; ///< Relative paths in the config start at its folder.
    std::string text; ///< UTF-8, with `${NAME}` as it was written.
    std::optional<std::vector<adapters::ProfileText>> profiles; ///< None until they are read.
};

// These throw FileError, and open no port.
Files read(const std::string& path);
/// Reads the profiles into `files`, unless it has them.
Config parse(Files& files);
Config parse(const yaml::Node& root);
Config load(const std::string& path);

} // namespace busbar::config
