#pragma once

#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "delivery/selection.hpp"
#include "delivery/tls.hpp"
#include "store/settings.hpp"
#include "support/url.hpp"
#include "webhook/template.hpp"
#include "yaml/node.hpp"

namespace busbar::webhook {

/// The URL's path, the headers' values and the body may hold secrets. Never show them.
struct Settings {
    std::string id;
    Url url; ///< Its path begins with `/`.
    delivery::TlsSettings tls;

    delivery::Selection selection;
    std::set<EventType> events{EventType::alarm_raised, EventType::alarm_cleared,
                               EventType::offline};
    std::optional<double> max_rate; ///< In requests a second.

    std::vector<std::pair<std::string, Template>> headers; ///< Including Busbar's own.
    Template body;

    store::Outbox outbox() const { return {id, selection.devices, events}; }
    /// `https://ntfy.sh`
    std::string shown_url() const { return url.scheme + "://" + url.authority(); }

    bool operator==(const Settings&) const = default;
};

/// Whether an entry of `destinations` has a URL that begins with `http:` or `https:`.
bool is_webhook(const yaml::Node& entry);
/// Throws FileError. A relative path starts at the folder of the config file.
Settings parse_settings(const yaml::Node& entry);

} // namespace busbar::webhook
