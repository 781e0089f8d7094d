#pragma once

#include <span>
#include <string>
#include <string_view>

#include "import/sheet/columns.hpp"

namespace busbar::importer {

/// One way in which a column gets its role.
struct HeadingRule {
    ColumnRole role;
    std::string_view words; ///< Blank-separated. If there are none, the cells alone decide.
    std::string_view but_not = {};
    /// The cells must pass this, since a heading such as "Type" or "Register" says too little.
    bool (*fits)(const std::string&) = nullptr;
    std::string_view parts = {}; ///< In other scripts than Latin.

    bool matches(const std::string& heading) const;
};

/// In the order in which they take their columns. For one role, the first that matches is used.
std::span<const HeadingRule> heading_rules();

/// Whether a column with this heading, such as "Default", leaves the values as they are.
bool is_harmless_heading(const std::string& heading);

} // namespace busbar::importer
