#include "mqtt/formats/sparkplug/settings.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "support/text.hpp"
#include "yaml/map_reader.hpp"

namespace busbar::mqtt {
namespace {

constexpr auto sparkplug_hints = std::to_array<yaml::KeyHint>({
    {"groupid groupname", "write 'group'"},
    {"nodeid edgenode edgenodeid edge eon", "write 'node'"},
    {"host hostid primaryhostid primary scada scadahostid", "write 'primary_host'"},
});

/// Each id is one level of a topic.
yaml::MapReader::ValueParser sparkplug_id_into(std::string& id) {
    return [&id](const yaml::Node& node) {
        constexpr std::size_t max_bytes = 128;
        id = node.text();
        const auto is_forbidden = [](unsigned char c) {
            return c < ' ' || c == 0x7F || c == '+' || c == '/' || c == '#';
        };
        if (text::trim(id).empty() || id.size() > max_bytes ||
            std::ranges::any_of(id, is_forbidden)) {
            node.fail(fmt::format("'{}' must be a Sparkplug id: 1 to {} bytes of text without /, + "
                                  "or #, on one line",
                                  node.key(), max_bytes));
        }
    };
}

} // namespace

SparkplugSettings parse_sparkplug(const yaml::Node& node) {
    SparkplugSettings sparkplug;
    yaml::MapReader map(node, sparkplug_hints);
    map.required("group", sparkplug_id_into(sparkplug.group));
    map.optional("node", sparkplug_id_into(sparkplug.node));
    map.optional("primary_host", sparkplug_id_into(sparkplug.primary_host));
    map.finish();
    if (sparkplug.group == "STATE") {
        node.require("group").fail("'group' cannot be STATE, which is the topic of the hosts");
    }
    return sparkplug;
}

} // namespace busbar::mqtt
