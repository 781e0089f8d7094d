#pragma once

#include "modbus/exchange.hpp"
#include "support/names.hpp"

namespace busbar::modbus {

/// As profiles, the command line and the API write them.
inline constexpr Names<Table, 4> table_names{{"input", "holding", "coil", "discrete"}};

} // namespace busbar::modbus
