#pragma once

#include <string_view>

#include "import/register_list.hpp"

namespace busbar::importer {

/// Scales the entry further by a formula in JavaScript or C++, such as `x / 10 - 40`,
/// `return x * 0.1f;` or ioBroker's `x * Math.pow(10, sf['40075'])`. Of `x < 0 ? 0 : x * 0.1` the
/// product is used, and the entry gets a remark. Throws UnusableRow for any other formula.
void apply_formula(std::string_view formula, Register& entry);

} // namespace busbar::importer
