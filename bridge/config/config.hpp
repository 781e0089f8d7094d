#pragma once

#include <string>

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

// Both throw FileError, and open no port.
Config parse(const yaml::Node& root);
Config load(const std::string& path);

} // namespace busbar::config
