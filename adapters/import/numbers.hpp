#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "modbus/exchange.hpp"
#include "model/decimal.hpp"

/// The many ways in which register lists write addresses and scales.
namespace busbar::importer {

/// An address without its decoration, which only the whole column can give a value.
struct WrittenAddress {
    std::string digits;
    bool hexadecimal = false; ///< Marked so, as `0x0C` and `000CH` are.

    bool has_letters() const;
    std::int64_t value(int radix) const;
    /// The table that the first digit of `30013` or `400001` stands for.
    std::optional<modbus::Table> numbered_table() const;
    /// Such a number without its first digit; 1 is the first register.
    std::int64_t number_in_table() const;
};

/// Of a range such as `40001-40002`, the first.
std::optional<WrittenAddress> parse_address(std::string_view text);

/// The mark that the cells use for decimals; 0 if none shows it, or they disagree.
char decimal_mark_of(const std::vector<std::string>& cells);

/// Throws UnusableRow for a `1,000` that `mark` does not settle.
std::optional<Decimal> parse_number(std::string_view text, char mark);

/// What a scale's or a unit's cell says: `0,1`, `1/10`, `*10`, `V/100`, `0.1 kWh`, `Volts`.
struct Scaling {
    std::optional<Decimal> factor;
    std::string unit;
    bool bare = false; ///< A number alone, whose meaning its column's heading gives.
    /// As `V*10`: tens of volts for some vendors, and the volts times ten for others.
    bool either_way = false;
};

Scaling parse_scaling(std::string_view text, char mark);

/// Exact where a decimal can be.
Decimal quotient(Decimal dividend, Decimal divisor);

} // namespace busbar::importer
