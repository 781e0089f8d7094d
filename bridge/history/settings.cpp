#include "history/settings.hpp"

#include <array>

#include "yaml/map_reader.hpp"
#include "yaml/name_list.hpp"

namespace busbar::history {
namespace {

constexpr std::int64_t least_bytes = std::int64_t{16} * 1024;

constexpr auto history_hints = std::to_array<yaml::KeyHint>({
    {"retention days keepdays purgekeepdays maxage", "write 'keep', such as keep: 400d"},
    {"maxsize limit", "write 'size', such as size: 512MB"},
    {"enabled enable", "to turn history off, write history: false"},
    {"path dir directory folder file", "the folder is 'data_dir', at the top level"},
});

} // namespace

std::optional<Settings> parse_settings(const yaml::Node& section) {
    Settings settings;
    if (section.is_scalar()) {
        return section.boolean() ? std::optional(settings) : std::nullopt;
    }
    yaml::MapReader map(section, history_hints);
    map.optional("keep", [&](const yaml::Node& keep) {
        settings.keep = std::chrono::floor<std::chrono::milliseconds>(keep.duration());
        if (settings.keep < std::chrono::minutes(1)) {
            keep.fail("'keep' is a duration of at least 1m, such as 400d; to turn history off, "
                      "write history: false");
        }
    });
    map.optional("size", [&](const yaml::Node& size) {
        settings.bytes = size.size();
        if (settings.bytes < least_bytes) {
            size.fail("'size' is a size of at least 16KB, such as 512MB");
        }
    });
    map.optional("points",
                 [&](const yaml::Node& list) { settings.points = yaml::parse_name_list(list); });
    map.finish();
    return settings;
}

} // namespace busbar::history
