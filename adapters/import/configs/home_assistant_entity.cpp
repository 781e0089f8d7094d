#include "import/configs/home_assistant_entity.hpp"

#include <fmt/core.h>

#include "import/configs/structure.hpp"
#include "import/notation/type_names.hpp"
#include "import/notation/words.hpp"
#include "modbus/pdu.hpp"
#include "support/text.hpp"

namespace busbar::importer {
namespace {

using modbus::Table;
using profile::ByteOrder;
using profile::Type;

Table table_in(const Entity& entity, std::string_view keys, std::string_view fallback) {
    const std::string name = entity.text(keys, fallback);
    const std::optional<Table> table = parse_table(name);
    if (!table) {
        throw UnusableRow(fmt::format("'{}' is not the name of a table", name));
    }
    return *table;
}

Structure structure_of(const Entity& entity) {
    const std::string swap = entity.text("swap", entity.flag("reverse_order") ? "word" : "none");
    const std::optional<ByteOrder> order = parse_order(swap);
    const std::string name = entity.text("data_type", "int");
    if (order && text::equal_ignoring_case(name, "custom")) {
        return parse_structure(entity.text("structure"), *order);
    }
    std::optional<TypeWord> word = parse_type(name);
    if (!order || (word && word->family == TypeFamily::text &&
                   (order == ByteOrder::cdab || order == ByteOrder::dcba))) {
        throw UnusableRow(fmt::format("a profile cannot swap it by '{}'", swap));
    }
    if (!word || word->bits == 8) {
        throw UnusableRow(fmt::format("a profile has no type like '{}'", name));
    }
    std::optional<int> count = entity.integer("count", modbus::max_read_registers);
    if (word->certain) {
        count.reset(); // A sized type reads its own size.
    } else if (word->family == TypeFamily::floating) {
        word->bits = count == 4 ? 64 : 32;
    } else if (word->family != TypeFamily::text) {
        count = count.value_or(1);
    }
    word->order = order;
    const profile::Encoding encoding = encoding_of(*word, count);
    return {{{0, encoding}}, encoding.length};
}

void read_number(const Entity& entity, Register& entry) {
    profile::Encoding& encoding = entry.encoding;
    entry.rescale(entity.number("scale").value_or(1), entity.number("offset").value_or(0));
    const std::optional<int> precision = entity.integer("precision", 15);
    if (precision && (profile::is_float(encoding.type) || *precision < encoding.scale.decimals())) {
        encoding.round_to = precision;
    }
    entity.read_classes(entry);
    entry.missing = entity.number("nan_value");
    for (const std::string_view key : {"min_value", "max_value", "zero_suppress"}) {
        if (entity.has(key)) {
            entry.remarks.push_back(
                fmt::format("loses its {}: Busbar publishes each reading", key));
        }
    }
}

/// A structure with several fields gives a point for each.
std::vector<Register> read_sensor(const Entity& entity, Register entry, int& registers) {
    entry.table = table_in(entity, "input_type register_type", "holding");
    if (modbus::holds_bits(entry.table)) {
        entry.encoding.type = Type::boolean;
        return {entry};
    }
    const Structure structure = structure_of(entity);
    registers = structure.registers;
    std::vector<Register> entries;
    for (const StructureField& field : structure.fields) {
        Register& added = entries.emplace_back(entry);
        added.name += structure.fields.size() > 1 ? fmt::format(" {}", entries.size()) : "";
        added.address += field.first_register;
        added.encoding = field.encoding;
        if (is_number(added.encoding)) {
            read_number(entity, added);
        }
    }
    return entries;
}

/// Of a register, Home Assistant looks only at the lowest bit.
void read_binary_sensor(const Entity& entity, Register& entry) {
    entry.table = table_in(entity, "input_type", "coil");
    if (modbus::holds_bits(entry.table)) {
        entry.encoding.type = Type::boolean;
    } else {
        entry.encoding.bits = profile::BitField{0, 1};
    }
    entity.read_classes(entry);
}

void read_switch(const Entity& entity, Register& entry) {
    entry.table = table_in(entity, "write_type", "holding");
    if (entry.table != Table::holding && entry.table != Table::coil) {
        throw UnusableRow("only a holding register or a coil can be written");
    }
    entry.switchable = true;
    entry.writes_multiple = is_among(text::lower(entity.text("write_type")), "holdings coils");
    const std::int64_t on = entity.integer("command_on", 0xFFFF).value_or(1);
    const std::int64_t off = entity.integer("command_off", 0xFFFF).value_or(0);
    if (on == 1 && off == 0) {
        entry.encoding.type = Type::boolean;
    } else if (on != off && entry.table == Table::holding) {
        entry.encoding.labels = {{off, "off"}, {on, "on"}};
    } else {
        throw UnusableRow("its commands are not a simple on and off; add it under `commands`");
    }
    entry.read_back = entity.node().find("verify") != nullptr;
    if (!entity.has("verify")) {
        return;
    }
    const Entity verify = entity.inner(entity.node().require("verify"));
    if (verify.integer("address", 0xFFFF).value_or(entry.address) != entry.address ||
        (verify.has("input_type") && table_in(verify, "input_type", "") != entry.table) ||
        verify.number("state_on").value_or(on) != on ||
        verify.number("state_off").value_or(off) != off) {
        throw UnusableRow("its state is not read as it is written; add it under `commands`");
    }
}

void read_period(const Entity& entity, Register& entry) {
    const std::string interval = entity.label("scan_interval");
    if (const std::int64_t seconds = text::parse_integer(interval).value_or(0);
        seconds > 0 && seconds <= 1'000'000) {
        entry.every = std::chrono::seconds(seconds);
    } else if (!interval.empty()) {
        entry.remarks.push_back(
            fmt::format("is polled with its group, and not by its scan_interval '{}'", interval));
    }
}

} // namespace

std::vector<Register> home_assistant_registers(const FoundEntity& found) {
    const Entity& entity = found.entity;
    if (is_among(found.platform, "climates covers")) {
        throw UnusableRow("a thermostat or a cover is several points; add its registers by hand");
    }
    std::vector<Register> entries{entity.new_register("address register coil")};
    read_period(entity, entries.front());
    int registers = 1;
    if (found.platform == "binary_sensors") {
        read_binary_sensor(entity, entries.front());
    } else if (is_among(found.platform, "switches lights fans")) {
        read_switch(entity, entries.front());
    } else {
        entries = read_sensor(entity, entries.front(), registers);
    }

    const std::int64_t more = entity.integer("virtual_count slave_count", 2000).value_or(0);
    if (more > 0 && entries.size() > 1) {
        throw UnusableRow("it repeats a structure of several fields");
    }
    for (int number = 1; number <= more; ++number) {
        Register copy = entries.front();
        copy.name += fmt::format(" {}", number);
        copy.address += number * registers;
        copy.remarks.clear();
        entries.push_back(std::move(copy));
    }
    return entries;
}

} // namespace busbar::importer
