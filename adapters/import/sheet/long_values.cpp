#include <algorithm>
#include <map>
#include <set>

#include <fmt/core.h>

#include "import/notation/prose.hpp"
#include "import/notation/type_names.hpp"
#include "import/notation/words.hpp"
#include "import/sheet/sheet.hpp"

namespace busbar::importer {
namespace {

/// The order that the titles and the headings state for the whole list, if they agree.
std::optional<profile::ByteOrder> order_of_list(const Sheet& sheet) {
    std::set<profile::ByteOrder> orders;
    for (const auto* texts : {&sheet.titles, &sheet.headings}) {
        for (const std::string& text : *texts) {
            // The heading "Word swap" states nothing by itself.
            const bool asks = text == sheet.rows.front().heading(ColumnRole::order);
            if (const std::optional<profile::ByteOrder> order = order_in(text); order && !asks) {
                orders.insert(*order);
            }
        }
    }
    if (orders.empty() && sheet.sunspec) {
        return profile::ByteOrder::abcd;
    }
    return orders.size() == 1 ? std::optional(*orders.begin()) : std::nullopt;
}

} // namespace

void check_spacing(Sheet& sheet) {
    std::map<std::pair<modbus::Table, std::int64_t>, std::string> names;
    sheet.for_each_row([&](const SheetRow& row) {
        if (!row.entry.encoding.bits) {
            names.try_emplace({row.entry.table, row.entry.address}, row.entry.name);
        }
    });
    int long_values = 0;
    int overlapping = 0;
    sheet.for_each_row([&](const SheetRow& row) {
        const Register& entry = row.entry;
        const auto next = names.upper_bound({entry.table, entry.address});
        long_values += entry.encoding.length > 1 ? 1 : 0;
        if (next != names.end() &&
            next->first < std::pair(entry.table, entry.address + entry.encoding.length)) {
            ++overlapping;
            throw UnusableRow(fmt::format("its type takes {} registers, which overlaps '{}'",
                                          entry.encoding.length, next->second));
        }
    });
    // If that is the rule, a value that has room has it only by chance.
    if (overlapping > 1 && 2 * overlapping > long_values) {
        sheet.for_each_row([](const SheetRow& row) {
            if (row.entry.encoding.length > 1) {
                throw UnusableRow("most values of several registers overlap the next row, so the "
                                  "types or the addresses of this list do not count registers");
            }
        });
    }
}

void read_word_order(Sheet& sheet) {
    const std::optional<profile::ByteOrder> given = parse_order(sheet.options.order);
    const std::optional<profile::ByteOrder> of_list = order_of_list(sheet);
    const SheetRow* open = nullptr;
    sheet.for_each_row([&](SheetRow& row) {
        if (row.has_order || !has_word_order(row.entry.encoding)) {
            return;
        }
        // An order that is not understood, such as "little endian", is an exception to the list's.
        const bool has_own = !is_blank(row.cell(ColumnRole::order));
        const auto stated = order_in(row.cell(ColumnRole::order) + ' ' + row.entry.note);
        const auto order = stated ? stated : (given || has_own ? given : of_list);
        row.entry.encoding.order = order.value_or(profile::ByteOrder::abcd);
        open = open == nullptr && !order ? &row : open;
    });
    if (open != nullptr) {
        sheet.ask(fmt::format("nothing says in which order the words of '{}' and other long values "
                              "come: give --order abcd if the high word is first, or --order cdab "
                              "if the low word is first",
                              open->entry.name),
                  "--order", {"abcd", "cdab", "badc", "dcba"});
    }
}

} // namespace busbar::importer
