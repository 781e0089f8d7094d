#include "service/snapshots/watch_config.hpp"

#include "support/text.hpp"
#include "yaml/map_reader.hpp"

namespace busbar::service {
namespace {

constexpr std::size_t max_watched_parameters = 1000;

Duration parse_watch_period(const yaml::Node& node) {
    const Duration period = node.duration();
    if (period < std::chrono::seconds(1) || period > std::chrono::days(366)) {
        node.fail("the period of 'watch_settings' is from 1s to 366d, such as 24h; "
                  "watch_settings: off turns it off");
    }
    return period;
}

/// Both forms that `backup_parameters` takes.
std::string parse_watched_parameter(const yaml::Node& item) {
    if (!item.is_map()) {
        return item.text();
    }
    item.allow_keys({"code", "type"});
    const yaml::Node* type = item.find("type");
    return item.require("code").text() + (type == nullptr ? "" : ':' + type->text());
}

} // namespace

std::optional<WatchConfig> parse_watch_config(const yaml::Node& node) {
    if (node.is_scalar() && (text::equal_ignoring_case(node.text(), "off") ||
                             text::equal_ignoring_case(node.text(), "false"))) {
        return std::nullopt;
    }
    if (!node.is_map()) {
        return WatchConfig{.every = parse_watch_period(node)};
    }
    WatchConfig settings;
    yaml::MapReader map(node);
    map.required("every",
                 [&](const yaml::Node& every) { settings.every = parse_watch_period(every); });
    map.optional("parameters", [&](const yaml::Node& list) {
        if (list.items().empty() || list.items().size() > max_watched_parameters) {
            list.fail("'parameters' lists from 1 to 1000 codes");
        }
        yaml::check_each(list.items(), [&](const yaml::Node& item) {
            settings.parameters.push_back(parse_watched_parameter(item));
        });
    });
    map.finish();
    return settings;
}

} // namespace busbar::service
