#include "app/raw_registers.hpp"

#include <array>

#include <fmt/core.h>

#include "app/table.hpp"
#include "modbus/pdu.hpp"
#include "profile/load/words.hpp"

namespace busbar::app {

namespace {

using profile::ByteOrder;
using profile::Type;

std::string address_of(modbus::Block block, std::size_t offset) {
    return fmt::format("{0} (0x{0:04X})", (block.address + offset) % 0x10000);
}

/// A float that no device would measure is a sign of the wrong type or order.
bool plausible_float(Decimal value) {
    return value == 0 || (value.abs() >= Decimal(1, -6) && value.abs() < Decimal(1, 12));
}

std::string read_as(Type type, ByteOrder order, std::span<const std::uint16_t> words) {
    const auto length = static_cast<std::uint16_t>(words.size());
    const Value value = profile::decode({.type = type, .order = order, .length = length}, words);
    return value.is_number() && (!is_float(type) || plausible_float(value.number())) ? value.dump()
                                                                                     : "-";
}

char printable(unsigned byte) {
    return byte >= 0x20 && byte < 0x7F ? static_cast<char>(byte) : '.';
}

void print_single_registers(modbus::Block block, std::span<const std::uint16_t> words) {
    std::vector<TableRow> rows{{"address", "hex", "u16", "i16", "text"}};
    for (std::size_t i = 0; i < words.size(); ++i) {
        rows.push_back({address_of(block, i), fmt::format("{:04X}", words[i]),
                        read_as(Type::u16, ByteOrder::abcd, words.subspan(i, 1)),
                        read_as(Type::i16, ByteOrder::abcd, words.subspan(i, 1)),
                        std::string{printable(words[i] >> 8U), printable(words[i] & 0xFFU)}});
    }
    print_table(rows, "  ");
}

void print_wide_values(modbus::Block block, std::span<const std::uint16_t> words,
                       std::array<Type, 3> types) {
    const std::size_t width = profile::registers_of(types.front());
    const auto bits = std::to_string(16 * width);
    std::vector<TableRow> rows{{"address", "order", "u" + bits, "i" + bits, "f" + bits}};
    for (std::size_t i = 0; i + width <= words.size(); i += width) {
        for (const auto order :
             {ByteOrder::abcd, ByteOrder::cdab, ByteOrder::badc, ByteOrder::dcba}) {
            rows.push_back({order == ByteOrder::abcd ? address_of(block, i) : "",
                            std::string(profile::order_words.of(order))});
            for (const Type type : types) {
                rows.back().push_back(read_as(type, order, words.subspan(i, width)));
            }
        }
    }
    if (rows.size() > 1) {
        fmt::print("\n");
        print_table(rows, "  ");
    }
}

void print_bits(modbus::Block block, std::span<const std::uint16_t> bits) {
    std::vector<TableRow> rows{{"address", "bool"}};
    for (std::size_t i = 0; i < bits.size(); ++i) {
        rows.push_back({address_of(block, i), bits[i] != 0 ? "true" : "false"});
    }
    print_table(rows, "  ");
}

} // namespace

void print_raw_registers(modbus::Block block, const modbus::Words& words) {
    if (modbus::holds_bits(block.table)) {
        print_bits(block, words);
        return;
    }
    print_single_registers(block, words);
    print_wide_values(block, words, {Type::u32, Type::i32, Type::f32});
    print_wide_values(block, words, {Type::u64, Type::i64, Type::f64});
}

} // namespace busbar::app
