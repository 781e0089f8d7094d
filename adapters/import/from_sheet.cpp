#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "import/addresses.hpp"
#include "import/register_list.hpp"
#include "import/types.hpp"
#include "modbus/pdu.hpp"
#include "support/file.hpp"
#include "support/text.hpp"

namespace busbar::importer {
namespace {

/// A profile describes one device, and some tools export all their devices in one list.
void keep_one_device(std::vector<SheetRow>& rows, const ImportOptions& options,
                     std::vector<std::string>& questions) {
    const auto unit_id_of = [](const SheetRow& row) {
        return Decimal::parse(row.cells[ColumnRole::device]);
    };
    std::set<std::string> unit_ids;
    for (const SheetRow& row : rows) {
        if (const std::optional<Decimal> unit_id = unit_id_of(row)) {
            unit_ids.insert(unit_id->to_string());
        }
    }
    if (options.unit_id ? !unit_ids.empty() && !unit_ids.contains(std::to_string(*options.unit_id))
                        : unit_ids.size() > 1) {
        questions.push_back(
            fmt::format("the rows have the unit ids {}: give --unit with one of them",
                        text::join({unit_ids.begin(), unit_ids.end()})));
    } else if (options.unit_id) {
        std::erase_if(rows, [&](const SheetRow& row) {
            return unit_id_of(row).value_or(*options.unit_id) != *options.unit_id;
        });
    }
}

bool needs_types(const std::vector<SheetRow>& rows, const SheetAddresses& addresses,
                 const SheetTypes& types) {
    bool any_register = false;
    for (const SheetRow& row : rows) {
        if (!row.address) {
            continue;
        }
        if (types.knows_type(row)) {
            return false;
        }
        try {
            const modbus::Table table = addresses.table_of(row).value_or(modbus::Table::holding);
            any_register = any_register || !modbus::holds_bits(table);
        } catch (const UnusableRow&) {
            continue; // The row is reported later, when it is imported.
        }
    }
    return any_register;
}

Register register_in(const SheetRow& row, const SheetAddresses& addresses,
                     const SheetTypes& types) {
    Register entry{.name = row.cells[ColumnRole::name], .note = row.cells[ColumnRole::note]};
    if (entry.name.empty()) {
        std::swap(entry.name, entry.note);
    }
    addresses.set_address(row, entry);
    if (row.misaligned) {
        throw UnusableRow("its cells do not line up with the header; a separator inside a cell, "
                          "such as a decimal comma, needs quotes around the cell");
    }
    if (is_among(compact_slug(entry.name),
                 "reserved reserve unused notused spare riservato vuoto")) {
        throw UnusableRow("it is reserved or unused");
    }
    const std::string access = compact_slug(row.cells[ColumnRole::access]);
    if (is_among(access, "w wo write writeonly")) {
        throw UnusableRow("it can only be written; add it under `commands`");
    }
    entry.writable = is_among(access, "rw wr readwrite") &&
                     (entry.table == modbus::Table::holding || entry.table == modbus::Table::coil);
    types.set_encoding(row, entry);
    return entry;
}

/// Overlapping values are a sign of a wrong type, or of addresses that count bytes.
bool overlaps_last(const Register& entry, const RegisterList& list) {
    if (list.registers().empty()) {
        return false;
    }
    const Register& last = list.registers().back();
    return last.table == entry.table && last.address < entry.address &&
           entry.address < last.address + last.encoding.length;
}

/// As in "Voltage (0.1 V)", or the note "Value weight: Volt*10".
bool has_scale_in_words(const Register& entry) {
    const std::string words = text::lower(entry.name + ' ' + entry.note);
    const auto holds = [&](std::string_view part) { return has_part(words, part); };
    return is_number(entry.encoding) && !profile::is_float(entry.encoding.type) &&
           entry.encoding.scale == 1 &&
           std::ranges::any_of(text::split("*10 x10 /10 0.1 0,1 0.01 0,01 0.001 0,001", ' '),
                               holds);
}

RegisterList import_rows(const Sheet& sheet, const std::string& file,
                         const SheetAddresses& addresses, const SheetTypes& types) {
    RegisterList list(addresses.address_base());
    bool order_assumed = false;
    for (const SheetRow& row : sheet.rows) {
        const FileLocation location{file, row.line};
        try {
            const Register entry = register_in(row, addresses, types);
            const bool overlaps = overlaps_last(entry, list);
            list.add(entry);
            if (overlaps) {
                list.remark(location, fmt::format("'{}' overlaps the row before it", entry.name));
            }
            if (has_scale_in_words(entry)) {
                list.remark(location,
                            fmt::format("'{}' has no scale, but its text seems to name one: "
                                        "add `scale` to its point",
                                        entry.name));
            }
            order_assumed = order_assumed || (is_number(entry.encoding) &&
                                              entry.encoding.length > 1 && !types.knows_order(row));
        } catch (const UnusableRow& why) {
            const std::string& name = row.cells[ColumnRole::name];
            list.skip(location, name.empty() ? row.first_cell : name, why.what());
        }
    }
    const FileLocation header{file, sheet.header_line};
    if (!addresses.assumption().empty()) {
        list.remark(header, addresses.assumption());
    }
    if (order_assumed) {
        list.remark(header,
                    "assumed that the high word is first, since the list does not say; if long "
                    "values are wrong, give --order cdab");
    }
    if (!sheet.unused_headings.empty()) {
        list.remark(header, "did not use the columns " + text::join(sheet.unused_headings));
    }
    return list;
}

} // namespace

RegisterList from_sheet(std::string_view text, const std::string& file,
                        const ImportOptions& options) {
    Sheet sheet = read_sheet(text, file, options);
    std::vector<std::string> questions;
    keep_one_device(sheet.rows, options, questions);
    const SheetAddresses addresses(sheet.rows, options, questions);
    const SheetTypes types(sheet.rows, options, questions);
    if (needs_types(sheet.rows, addresses, types)) {
        questions.push_back(SheetTypes::question_about(sheet.rows));
    }
    if (!sheet.unnamed_scales.empty()) {
        questions.push_back(fmt::format("the column '{}' seems to hold scales: name it 'scale' if "
                                        "it does, or else remove it",
                                        sheet.unnamed_scales));
    }
    if (!questions.empty()) {
        const std::string again = fmt::format("\n{}:{}: ", file, sheet.header_line);
        throw FileError(file, sheet.header_line, text::join(questions, again));
    }
    return import_rows(sheet, file, addresses, types);
}

} // namespace busbar::importer
