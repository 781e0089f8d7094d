#include <fmt/core.h>

#include "import/notation/formula.hpp"
#include "import/notation/units.hpp"
#include "import/notation/words.hpp"
#include "import/sheet/sheet.hpp"
#include "support/text.hpp"

namespace busbar::importer {
namespace {

/// 0 for an empty cell. ioBroker's numbers have no thousands separator.
Decimal setting_in(const SheetRow& row, ColumnRole role) {
    const std::string cell = row.cell(role);
    const std::optional<Decimal> number = Decimal::parse(text::replaced(cell, ",", "."));
    if (!number && !cell.empty()) {
        throw UnusableRow(fmt::format("its {} '{}' is not a number", row.heading(role), cell));
    }
    return number.value_or(0);
}

} // namespace

void read_iobroker_scales(Sheet& sheet) {
    sheet.for_each_row([](SheetRow& row) {
        Register& entry = row.entry;
        if (!is_number(entry.encoding)) {
            return;
        }
        entry.unit = parse_unit(row.cell(ColumnRole::unit));
        // A formula replaces the factor and the offset, and a factor of 0 is no factor.
        if (const std::string formula = row.cell(ColumnRole::formula); !is_blank(formula)) {
            apply_formula(formula, entry);
        } else {
            const Decimal factor = setting_in(row, ColumnRole::scale);
            entry.rescale(factor == 0 ? 1 : factor, setting_in(row, ColumnRole::offset));
        }
        if (entry.exponent_address) {
            // The formula has the address as it is written in the list.
            const int radix = entry.hexadecimal ? 16 : 10;
            *entry.exponent_address += entry.address - row.address->value(radix);
        }
    });
}

} // namespace busbar::importer
