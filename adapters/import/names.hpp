#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "modbus/exchange.hpp"
#include "profile/codec/codec.hpp"

/// The many ways in which register lists write names, tables, types and units.
namespace busbar::importer {

/// `summe_strome` for "Summe Ströme". Empty if it has no Latin letter or digit.
std::string slug(std::string_view text);
/// The slug without its underscores.
std::string compact_slug(std::string_view text);
/// Whether `word` is one of the blank-separated `words`.
bool is_among(std::string_view word, std::string_view words);
bool has_part(std::string_view text, std::string_view part);

/// `holding`, `Input Registers`, `4x`
std::optional<modbus::Table> parse_table(std::string_view text);
/// The tables that the functions in `0x04`, `FC3` or `03/06/16` read, or else write.
std::vector<modbus::Table> tables_of_functions(std::string_view text);
/// None for "little endian" too, which vendors use for both `cdab` and `dcba`.
std::optional<profile::ByteOrder> parse_order(std::string_view text);
/// What a column such as "Signed" says: `Yes`, `N`, `unsigned`.
std::optional<bool> parse_signed(std::string_view text);

enum class TypeFamily { unsigned_integer, signed_integer, floating, text, boolean };

struct TypeWord {
    TypeFamily family = TypeFamily::unsigned_integer;
    int bits = 0;         ///< 0 if the word does not say, as `int` does not.
    bool certain = false; ///< A `long` is usually 32 bits, and a `u32` always.
    std::optional<profile::ByteOrder> order;
};

std::optional<TypeWord> parse_type(std::string_view text);
/// The type, order, length and bits. Throws UnusableRow if `registers`, the row's own length,
/// contradicts the word, or neither gives the size.
profile::Encoding encoding_of(const TypeWord& word, std::optional<int> registers);

/// Empty, or a placeholder such as "-" or "n/a".
bool is_blank(std::string_view cell);

/// `V` for "Volts"; nothing for "-"; an unknown unit is not changed.
std::string parse_unit(std::string_view text);

} // namespace busbar::importer
