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

/// The digits of an address. Its radix and base depend on the whole column.
struct WrittenAddress {
    std::string digits;
    bool hexadecimal = false; ///< Has a prefix or a suffix, as in `0x0C` and `000CH`.

    bool has_letters() const;
    std::int64_t value(int radix) const;
    /// The table that the first digit of `30013` or `400001` stands for.
    std::optional<modbus::Table> numbered_table() const;
    /// Such a number without its first digit; 1 is the first register.
    std::int64_t number_in_table() const;
};

/// Returns the first address of a range such as `40001-40002`.
std::optional<WrittenAddress> parse_address(std::string_view text);

/// The mark that the cells use for decimals; 0 if no cell shows the mark, or cells disagree.
char decimal_mark_of(const std::vector<std::string>& cells);

/// Throws UnusableRow for a number such as `1,000` if `mark` is 0.
std::optional<Decimal> parse_number(std::string_view text, char mark);

/// What a scale's or a unit's cell says: `0,1`, `1/10`, `*10`, `V/100`, `0.1 kWh`, `Volts`.
struct Scaling {
    std::optional<Decimal> factor;
    std::string unit;
    bool bare = false; ///< A number alone: the column's heading gives its meaning.
    /// As `V*10`: tens of volts for some vendors, and the volts times ten for others.
    bool either_way = false;
};

Scaling parse_scaling(std::string_view text, char mark);

/// Exact if the result has a finite number of decimals.
Decimal quotient(Decimal dividend, Decimal divisor);

} // namespace busbar::importer
