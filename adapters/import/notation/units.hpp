#pragma once

#include <string>
#include <string_view>

namespace busbar::importer {

/// `V` for "Volts"; nothing for "-"; an unknown unit is not changed.
std::string parse_unit(std::string_view text);
/// Whether `unit` is a result of `parse_unit` for a spelling that it knows.
bool is_known_unit(std::string_view unit);

struct StandardUnit {
    std::string unit;
    int exponent = 0; ///< One of the given unit is 10 to this power of the standard unit.
};

/// The unit in which the built-in models give the same quantity: W for kW, and kWh for Wh.
StandardUnit standard_unit(const std::string& unit);
bool is_energy_unit(const std::string& unit);

} // namespace busbar::importer
