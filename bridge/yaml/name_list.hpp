#pragma once

#include <string>
#include <vector>

#include "model/point.hpp"
#include "yaml/node.hpp"

/// The lists with which a config selects devices or points.
namespace busbar::yaml {

/// The items in lower case. Throws FileError if there are none.
std::vector<std::string> parse_name_list(const Node& list);

/// Whether one item of `points` selects the point. An item is a name, a pattern such as
/// `voltage_*`, or `featured`.
bool selects(const std::string& item, const PointInfo& point);
bool selects_any(const std::vector<std::string>& items, const PointInfo& point);

} // namespace busbar::yaml
