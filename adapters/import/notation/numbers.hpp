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
    std::string last_digits;  ///< The end of a range such as `40001-40002`, or empty.
    std::optional<int> bit;   ///< The first bit, as in `21.b8`.

    WrittenAddress last() const;
    bool has_letters() const;
    std::int64_t value(int radix) const;
    /// The table that the first digit of `30013` or `400001` stands for.
    std::optional<modbus::Table> numbered_table() const;
    /// Such a number without its first digit; 1 is the first register.
    std::int64_t number_in_table() const;
};

std::optional<WrittenAddress> parse_address(std::string_view text);

/// `1,000` or `30.013`, in which the mark may be a thousands separator.
bool may_be_grouped(std::string_view text);

/// The mark that the cells use for decimals; 0 if no cell shows the mark, or cells disagree.
char decimal_mark_of(const std::vector<std::string>& cells);

/// Throws UnusableRow for a number such as `1,000` if `mark` is 0.
std::optional<Decimal> parse_number(std::string_view text, char mark);

/// How a factor is written. In any form but `exact`, some makers multiply the register by the
/// factor, and others divide by it.
enum class FactorForm {
    exact,       ///< `1/10`, `V/100`, `10^-2`, `*0.1`
    alone,       ///< `10`, `0.1`
    before_unit, ///< `10V`, `0.1 kWh`
    times,       ///< `*10`, `V*10`, `10x`
};

/// What a scale's or a unit's cell says: a factor, a unit, or both.
struct Scaling {
    std::optional<Decimal> factor;
    FactorForm form = FactorForm::exact;
    std::string unit;
};

Scaling parse_scaling(std::string_view text, char mark);

/// Whether a formula such as `raw / 10` means the register by this word.
bool is_raw_value(std::string_view word);

/// -2 for 0.01; none for a number that is no power of ten.
std::optional<int> power_of_ten(Decimal number);

/// Exact if the result has a finite number of decimals.
Decimal quotient(Decimal dividend, Decimal divisor);

} // namespace busbar::importer
