#include <algorithm>

#include <fmt/core.h>

#include "import/notation/words.hpp"
#include "import/sheet/sheet.hpp"
#include "support/text.hpp"

namespace busbar::importer {
namespace {

/// Some tools export all their devices in one list. Returns the unit id of the chosen device.
std::optional<int> keep_one_device(Sheet& sheet) {
    const auto unit_id_of = [](const SheetRow& row) {
        const std::optional<Decimal> number = Decimal::parse(row.cell(ColumnRole::device));
        return number ? number->to_string() : "";
    };
    std::vector<DeviceId> devices;
    for (const SheetRow& row : sheet.rows) {
        if (!unit_id_of(row).empty()) {
            devices.push_back({sheet.options.hub, unit_id_of(row)});
        }
    }
    if (devices.empty()) {
        return std::nullopt;
    }
    const std::optional<DeviceId> chosen = choose_device(devices, sheet.options);
    if (!chosen) {
        sheet.ask(question_about(devices));
    }
    const std::string unit_id = chosen.value_or(devices.front()).unit_id;
    std::erase_if(sheet.rows, [&](const SheetRow& row) {
        return !unit_id_of(row).empty() && unit_id_of(row) != unit_id;
    });
    return text::parse_integer(unit_id);
}

bool is_iobroker_export(const std::vector<std::string>& headings) {
    const auto has = [&](std::string_view name) {
        return std::ranges::any_of(headings, [&](const std::string& heading) {
            return text::equal_ignoring_case(heading, name);
        });
    };
    return has("_address") || (has("len") && has("factor") && has("offset") && has("formula"));
}

bool is_sunspec_row(const SheetRow& row) {
    return compact_slug(row.cell(ColumnRole::type)) == "sunssf" ||
           slug(row.cell(ColumnRole::scale)).ends_with("_sf") ||
           slug(row.cell(ColumnRole::name)).ends_with("_sf") ||
           has_part(row.cell(ColumnRole::formula), "sf[") ||
           has_part(compact_slug(row.cell(ColumnRole::name)), "sunspec");
}

/// The first text is the name, and the others are the note.
void read_name(SheetRow& row) {
    std::vector<std::string> texts = row.texts();
    if (texts.empty()) {
        return;
    }
    row.entry.name = texts.front();
    const std::string name = compact_slug(row.entry.name);
    texts.erase(texts.begin());
    std::erase_if(texts,
                  [&](const auto& text) { return !name.empty() && compact_slug(text) == name; });
    row.entry.note = text::join(texts, "; ");
}

void read_use(SheetRow& row) {
    if (row.misaligned) {
        throw UnusableRow("its cells do not line up with the header; a separator inside a cell, "
                          "such as a decimal comma, needs quotes around the cell");
    }
    if (is_among(compact_slug(row.entry.name),
                 "reserved reserve reserviert unused notused spare riservato vuoto") ||
        compact_slug(row.cell(ColumnRole::type)) == "pad") {
        throw UnusableRow("it is reserved or unused");
    }
    const std::string access = compact_slug(row.cell(ColumnRole::access));
    // Under a heading that asks only about writing, a W does not rule out reading.
    const std::string heading = row.heading(ColumnRole::access);
    const bool also_read =
        access == "w" && has_word(heading, "write writable") && !has_word(heading, "read r");
    if (is_among(access, "w wo write writeonly") && !also_read) {
        throw UnusableRow("it can only be written; add it under `commands`");
    }
    const modbus::Table table = row.entry.table;
    row.entry.writable = (also_read || is_among(access, "rw wr readwrite")) &&
                         (table == modbus::Table::holding || table == modbus::Table::coil);
}

RegisterList list_of(Sheet& sheet, const std::string& file) {
    RegisterList list;
    list.address_base = sheet.address_base;
    list.base_option = sheet.base_option;
    for (SheetRow& row : sheet.rows) {
        const FileLocation location{file, row.record.line};
        try {
            if (!row.problem.empty()) {
                throw UnusableRow(row.problem);
            }
            list.add(location, row.entry);
        } catch (const UnusableRow& why) {
            const std::string& first_cell = *std::ranges::find_if(row.record.cells, is_filled);
            list.skip(location, row.entry.name.empty() ? first_cell : row.entry.name, why.what());
        }
    }
    if (!sheet.unused_headings.empty()) {
        sheet.remarks.push_back("did not use the columns " + text::join(sheet.unused_headings));
    }
    for (const std::string& remark : sheet.remarks) {
        list.remark({file, sheet.header_line}, remark);
    }
    return list;
}

} // namespace

RegisterList from_sheet(std::string_view text, const std::string& file,
                        const ImportOptions& options) {
    Sheet sheet = read_sheet(text, file, options);
    const std::optional<int> unit_id = keep_one_device(sheet);
    sheet.iobroker = is_iobroker_export(sheet.headings);
    sheet.sunspec = std::ranges::any_of(sheet.rows, is_sunspec_row);
    sheet.for_each_row(read_name);
    read_addresses(sheet);
    sheet.for_each_row(read_use);
    read_types(sheet);
    if (sheet.iobroker) {
        read_iobroker_scales(sheet);
    } else {
        join_word_pairs(sheet);
        check_spacing(sheet);
        read_scales(sheet);
    }
    link_exponents(sheet);
    read_word_order(sheet);
    if (!sheet.questions.empty()) {
        throw OpenQuestions(file, sheet.questions);
    }
    RegisterList list = list_of(sheet, file);
    list.unit_id = unit_id;
    return list;
}

} // namespace busbar::importer
