#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "modbus/exchange.hpp"
#include "profile/codec/codec.hpp"

/// The many ways in which register lists write tables, types and byte orders.
namespace busbar::importer {

/// `holding`, `Input Registers`, `4x`
std::optional<modbus::Table> parse_table(std::string_view text);
/// The tables that the functions in `0x04`, `FC3` or `03/06/16` read, or else write.
std::vector<modbus::Table> tables_of_functions(std::string_view text);
/// None for "little endian" too, which vendors use for both `cdab` and `dcba`.
std::optional<profile::ByteOrder> parse_order(std::string_view text);
/// The order after a further swap of the registers (`cdab`), the bytes (`badc`) or both.
profile::ByteOrder swapped(profile::ByteOrder order, profile::ByteOrder swap);
/// What a column such as "Signed" says: `Yes`, `N`, `unsigned`.
std::optional<bool> parse_signed(std::string_view text);

enum class TypeFamily { unsigned_integer, signed_integer, floating, bcd, text, boolean };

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

} // namespace busbar::importer
