#include "yaml/name_list.hpp"

#include <algorithm>

#include <fnmatch.h>

#include "support/text.hpp"

namespace busbar::yaml {

std::vector<std::string> parse_name_list(const Node& list) {
    std::vector<std::string> names;
    for (const Node& item : list.one_or_many()) {
        names.push_back(text::lower(text::trim(item.text())));
    }
    if (names.empty()) {
        list.fail("'" + list.key() + "' is empty; remove the key to get its default");
    }
    return names;
}

bool selects(const std::string& item, const PointInfo& point) {
    return item == "featured" ? point.prominence != Prominence::ordinary
                              : ::fnmatch(item.c_str(), point.name.c_str(), 0) == 0;
}

bool selects_any(const std::vector<std::string>& items, const PointInfo& point) {
    return std::ranges::any_of(items,
                               [&point](const std::string& item) { return selects(item, point); });
}

} // namespace busbar::yaml
