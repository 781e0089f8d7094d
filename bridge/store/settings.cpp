#include "store/settings.hpp"

#include <array>

#include "yaml/map_reader.hpp"

namespace busbar::store {
namespace {

constexpr auto store_hints = std::to_array<yaml::KeyHint>(
    {{"path dir directory folder file datadir", "the folder is 'data_dir', at the top level"}});

yaml::MapReader::ValueParser size_into(std::int64_t& limit) {
    return [&limit](const yaml::Node& node) {
        constexpr std::int64_t least = 4096;
        limit = node.size();
        if (limit < least) {
            node.fail("'" + node.key() + "' is a size of at least 4KB, such as 64MB");
        }
    };
}

} // namespace

Settings parse_settings(const yaml::Node& section) {
    Settings settings;
    yaml::MapReader map(section, store_hints);
    map.optional("events", size_into(settings.event_bytes));
    map.optional("results", size_into(settings.result_bytes));
    map.optional("spool", size_into(settings.spool_bytes));
    map.finish();
    return settings;
}

} // namespace busbar::store
