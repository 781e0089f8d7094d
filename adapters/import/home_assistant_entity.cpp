#include "import/home_assistant_entity.hpp"

#include <array>

#include <fmt/core.h>

#include "import/names.hpp"
#include "modbus/pdu.hpp"
#include "profile/load/notation.hpp"
#include "support/text.hpp"

namespace busbar::importer {
namespace {

using modbus::Table;
using profile::ByteOrder;
using profile::Type;

/// The value under the first of these blank-separated keys that has a value.
const yaml::Node* find(const yaml::Node& entity, std::string_view keys) {
    for (const std::string_view key : text::split(keys, ' ')) {
        const yaml::Node* value = entity.find(key);
        if (value == nullptr || value->is_null()) {
            continue;
        }
        if (value->tag().starts_with('!')) {
            throw UnusableRow(
                fmt::format("its {} is given by {}, which cannot be read", key, value->tag()));
        }
        return value;
    }
    return nullptr;
}

std::string text_in(const yaml::Node& entity, std::string_view keys, std::string_view fallback) {
    const yaml::Node* value = find(entity, keys);
    return std::string(value == nullptr ? fallback : value->text());
}

std::optional<int> integer_in(const yaml::Node& entity, std::string_view keys, int most) {
    const yaml::Node* value = find(entity, keys);
    if (value == nullptr) {
        return std::nullopt;
    }
    const std::string& digits = value->text();
    if (digits.size() > 2 && digits[0] == '0' &&
        digits.find_first_not_of("01234567") == std::string::npos && value->integer(0, most) > 7) {
        throw UnusableRow(
            fmt::format("Home Assistant reads the {} {} as octal unless it is quoted; "
                        "write it without the leading zeros",
                        value->key(), digits));
    }
    return static_cast<int>(value->integer(0, most));
}

Decimal number_in(const yaml::Node& entity, std::string_view key, Decimal fallback) {
    const yaml::Node* value = find(entity, key);
    return value == nullptr ? fallback : profile::number_in(*value);
}

Table table_in(const yaml::Node& entity, std::string_view keys, std::string_view fallback) {
    const std::string name = text_in(entity, keys, fallback);
    const std::optional<Table> table = parse_table(name);
    if (!table) {
        throw UnusableRow(fmt::format("'{}' is not the name of a table", name));
    }
    return *table;
}

/// A format of Python's struct module that holds one number.
std::optional<TypeWord> parse_structure(std::string_view format) {
    static constexpr std::string_view codes = "hHiIlLqQfd";
    static constexpr std::array<std::string_view, codes.size()> types{
        "i16", "u16", "i32", "u32", "i32", "u32", "i64", "u64", "f32", "f64"};
    if (format.empty() || (format.size() != 2 && format.substr(1, format.size() - 2) != "1") ||
        std::string_view("<>!").find(format.front()) == std::string_view::npos ||
        codes.find(format.back()) == std::string_view::npos) {
        return std::nullopt;
    }
    return parse_type(fmt::format("{}{}", types.at(codes.find(format.back())),
                                  format.front() == '<' ? "le" : "be"));
}

profile::Encoding layout_of(const yaml::Node& entity) {
    const std::string name = text_in(entity, "data_type", "int");
    const bool custom = text::equal_ignoring_case(name, "custom");
    const std::string written = custom ? text_in(entity, "structure", "") : name;
    std::optional<TypeWord> word = custom ? parse_structure(written) : parse_type(name);
    if (!word) {
        throw UnusableRow(fmt::format("a profile has no type like '{}'", written));
    }
    std::optional<int> count = integer_in(entity, "count", modbus::max_read_registers);
    if (word->certain) {
        count.reset(); // A sized type reads its own size.
    } else if (word->family == TypeFamily::floating) {
        word->bits = count == 4 ? 64 : 32;
    } else if (word->family != TypeFamily::text) {
        count = count.value_or(1);
    }
    profile::Encoding encoding = encoding_of(*word, count);

    const yaml::Node* reversed = find(entity, "reverse_order");
    const std::string swap =
        text_in(entity, "swap", reversed != nullptr && reversed->boolean() ? "word" : "none");
    const std::optional<ByteOrder> order = parse_order(swap);
    if (!order ||
        (encoding.type == Type::text && (order == ByteOrder::cdab || order == ByteOrder::dcba))) {
        throw UnusableRow(fmt::format("a profile cannot swap it by '{}'", swap));
    }
    // One bit of an order swaps registers and the other bytes, and two swaps undo each other.
    encoding.order =
        static_cast<ByteOrder>(static_cast<int>(encoding.order) ^ static_cast<int>(*order));
    return encoding;
}

void read_sensor(const yaml::Node& entity, Register& entry) {
    entry.table = table_in(entity, "input_type register_type", "holding");
    if (modbus::holds_bits(entry.table)) {
        entry.encoding.type = Type::boolean;
        return;
    }
    profile::Encoding& encoding = entry.encoding = layout_of(entity);
    if (!is_number(encoding)) {
        return;
    }
    encoding.scale = number_in(entity, "scale", 1);
    encoding.offset = number_in(entity, "offset", 0);
    const std::optional<int> precision = integer_in(entity, "precision", 15);
    if (precision && (profile::is_float(encoding.type) || *precision < encoding.scale.decimals())) {
        encoding.round_to = precision;
    }
    entry.unit = parse_unit(text_in(entity, "unit_of_measurement", ""));
    if (const std::string state_class = text_in(entity, "state_class", ""); !state_class.empty()) {
        entry.counter = text::equal_ignoring_case(state_class, "total_increasing");
    }
    if (find(entity, "nan_value") != nullptr) {
        entry.missing = number_in(entity, "nan_value", 0);
    }
}

void read_switch(const yaml::Node& entity, Register& entry) {
    entry.table = table_in(entity, "write_type", "holding");
    if (entry.table != Table::holding && entry.table != Table::coil) {
        throw UnusableRow("only a holding register or a coil can be written");
    }
    entry.switchable = true;
    entry.by_function_16 = text_in(entity, "write_type", "") == "holdings";
    const int on = integer_in(entity, "command_on", 0xFFFF).value_or(1);
    const int off = integer_in(entity, "command_off", 0xFFFF).value_or(0);
    if (on == 1 && off == 0) {
        entry.encoding.type = Type::boolean;
    } else if (on != off && entry.table == Table::holding) {
        entry.encoding.labels = {{off, "off"}, {on, "on"}};
    } else {
        throw UnusableRow("its commands are not a simple on and off; add it under `commands`");
    }
    const yaml::Node* verify = entity.find("verify");
    entry.read_back = verify != nullptr;
    if (verify != nullptr &&
        (integer_in(*verify, "address", 0xFFFF).value_or(static_cast<int>(entry.address)) !=
             entry.address ||
         (find(*verify, "input_type") != nullptr &&
          table_in(*verify, "input_type", "") != entry.table) ||
         number_in(*verify, "state_on", on) != on || number_in(*verify, "state_off", off) != off)) {
        throw UnusableRow("its state is not read as it is written; add it under `commands`");
    }
}

} // namespace

std::vector<Register> registers_of_entity(const yaml::Node& entity, const std::string& platform) {
    if (is_among(platform, "climates covers")) {
        throw UnusableRow("a thermostat or a cover is several points; add its registers by hand");
    }
    const std::optional<int> address = integer_in(entity, "address register coil", 0xFFFF);
    if (!address) {
        throw UnusableRow("it has no address");
    }
    const yaml::Node* name = entity.find("name");
    Register entry{.name = name == nullptr || name->is_null() ? "" : name->text(),
                   .address = *address};
    entry.hexadecimal = text::lower(text_in(entity, "address register coil", "")).starts_with("0x");
    if (const int seconds = integer_in(entity, "scan_interval", 1'000'000).value_or(0);
        seconds > 0) {
        entry.every = std::chrono::seconds(seconds);
    }
    if (platform == "binary_sensors") {
        entry.table = table_in(entity, "input_type", "coil");
        entry.encoding.type = Type::boolean;
    } else if (is_among(platform, "switches lights fans")) {
        read_switch(entity, entry);
    } else {
        read_sensor(entity, entry);
    }

    std::vector<Register> entries{entry};
    const int more = integer_in(entity, "virtual_count slave_count", 2000).value_or(0);
    for (int number = 1; number <= more; ++number) {
        entries.push_back(entry);
        entries.back().name += fmt::format(" {}", number);
        entries.back().address += number * entry.encoding.length;
    }
    return entries;
}

} // namespace busbar::importer
