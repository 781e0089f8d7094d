#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include "model/event.hpp"
#include "yaml/node.hpp"

namespace busbar::store {

/// The events that wait for one destination.
struct Outbox {
    std::string destination;
    std::set<std::string> devices; ///< Empty for all.
    std::set<EventType> types;     ///< Empty for all.

    bool takes(const Event& event) const {
        return (devices.empty() || event.device.empty() || devices.contains(event.device)) &&
               (types.empty() || types.contains(event.type));
    }
    bool operator==(const Outbox&) const = default;
};

struct Settings {
    static constexpr std::int64_t megabyte = std::int64_t{1024} * 1024;

    std::string directory; ///< The config's `data_dir`. Made if it is missing.
    std::vector<Outbox> outboxes;

    std::int64_t event_bytes = 64 * megabyte;
    std::int64_t result_bytes = 256 * megabyte;
    std::int64_t spool_bytes = 256 * megabyte;

    bool operator==(const Settings&) const = default;
};

/// The `store` section, which holds the limits. The caller fills in `directory` and `outboxes`.
Settings parse_settings(const yaml::Node& section);

} // namespace busbar::store
