#include <map>

#include "import/notation/words.hpp"
#include "import/sheet/sheet.hpp"

namespace busbar::importer {
namespace {

using profile::Type;

/// What a SunSpec device sends for a value that it does not have.
std::optional<Decimal> sunspec_marker(const SheetRow& row) {
    const std::string type = compact_slug(row.cell(ColumnRole::type));
    return meaning_of<Decimal>(type, {{0x8000, "int16 sunssf"},
                                      {0xFFFF, "uint16 enum16 bitfield16"},
                                      {0x8000'0000U, "int32"},
                                      {0xFFFF'FFFFU, "uint32 enum32 bitfield32"}});
}

bool can_be_exponent(const Register& entry, int address_base) {
    const std::int64_t wire = entry.address - address_base;
    return (entry.encoding.type == Type::i16 || entry.encoding.type == Type::u16) &&
           is_number(entry.encoding) && entry.encoding.scale == 1 && !entry.exponent_address &&
           wire >= 0 && wire <= 0xFFFF;
}

} // namespace

void link_exponents(Sheet& sheet) {
    std::map<std::pair<modbus::Table, std::int64_t>, Register*> exponents;
    sheet.for_each_row([&](SheetRow& row) {
        if (can_be_exponent(row.entry, sheet.address_base)) {
            exponents.try_emplace({row.entry.table, row.entry.address}, &row.entry);
        }
        if (sheet.sunspec && !row.entry.encoding.bits && !row.entry.missing) {
            row.entry.missing = sunspec_marker(row);
        }
    });
    sheet.for_each_row([&](const SheetRow& row) {
        if (!row.entry.exponent_address) {
            return;
        }
        const auto found = exponents.find({row.entry.table, *row.entry.exponent_address});
        if (found == exponents.end()) {
            throw UnusableRow("its scale is in a register that has no row of a 16-bit integer");
        }
        found->second->is_exponent = true;
        found->second->unit.clear();
    });
}

} // namespace busbar::importer
