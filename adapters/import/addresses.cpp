#include "import/addresses.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "import/names.hpp"

namespace busbar::importer {
namespace {

using modbus::Table;

/// The tables that the row's own cells allow; none if the cells are empty or not understood.
std::vector<Table> stated_tables(const SheetRow& row) {
    for (const ColumnRole role : {ColumnRole::table, ColumnRole::function}) {
        if (const std::optional<Table> table = parse_table(row.cells[role])) {
            return {*table};
        }
    }
    return tables_of_functions(row.cells[ColumnRole::function]);
}

/// Whether every address is such as `30013`, with a first digit that its row does not contradict.
bool all_numbered(const std::vector<SheetRow>& rows) {
    bool any_beyond_zero = false;
    for (const SheetRow& row : rows) {
        if (!row.address) {
            continue;
        }
        const std::optional<Table> table = row.address->numbered_table();
        const std::vector<Table> stated = stated_tables(row);
        if (!table || row.address->number_in_table() == 0 ||
            (!stated.empty() && std::ranges::count(stated, *table) == 0)) {
            return false;
        }
        // 00012 and 10012 alone may just as well be plain numbers.
        any_beyond_zero = any_beyond_zero || *table == Table::input || *table == Table::holding;
    }
    return any_beyond_zero;
}

} // namespace

SheetAddresses::SheetAddresses(const std::vector<SheetRow>& rows, const ImportOptions& options,
                               std::vector<std::string>& questions)
    : options_(&options) {
    std::vector<WrittenAddress> addresses;
    std::string heading;
    for (const SheetRow& row : rows) {
        if (row.address) {
            addresses.push_back(*row.address);
            heading = (*row.headings)[ColumnRole::address];
        } else {
            has_bits_ = has_bits_ || Decimal::parse(row.cells[ColumnRole::address]);
        }
    }
    if (addresses.empty()) {
        return;
    }
    choose_radix(addresses, heading, questions);
    numbered_ = !options.address_base && radix_ == 10 && all_numbered(rows);
    if (numbered_) {
        const WrittenAddress& first = addresses.front();
        assumption_ =
            fmt::format("took {0} as register {1} of its table, which is {2} on the wire; if the "
                        "device expects {0} itself, give --address-base 0 and --table",
                        first.digits, first.number_in_table(), first.number_in_table() - 1);
    } else {
        choose_base(addresses, heading, questions);
    }
    const auto has_no_table = [&](const SheetRow& row) {
        return stated_tables(row).empty() && !row.title_table;
    };
    if (!numbered_ && options.table.empty() && base_ != 30'001 && base_ != 40'001 &&
        std::ranges::all_of(rows, has_no_table)) {
        questions.emplace_back("nothing says which table the registers are in: give --table "
                               "holding (function 03) or --table input (function 04)");
    }
}

void SheetAddresses::choose_radix(const std::vector<WrittenAddress>& addresses,
                                  const std::string& heading, std::vector<std::string>& questions) {
    const auto any = [&](auto test) { return std::ranges::any_of(addresses, test); };
    const auto four_digits = [](const WrittenAddress& each) { return each.digits.size() == 4; };
    const auto padded = [](const WrittenAddress& each) { return each.digits.starts_with('0'); };
    const auto lettered = [](const WrittenAddress& each) {
        return !each.hexadecimal && each.has_letters();
    };
    const auto ambiguous = std::ranges::find_if(addresses, [](const WrittenAddress& each) {
        return !each.hexadecimal && !each.has_letters() && each.value(10) != each.value(16);
    });
    const bool like_hex = std::ranges::all_of(addresses, four_digits) && any(padded);
    if (options_->radix) {
        radix_ = *options_->radix;
    } else if (has_word(heading, "dec decimal")) {
        radix_ = 10;
    } else if (has_word(heading, "hex hexadecimal h") ||
               (any(lettered) && (like_hex || ambiguous == addresses.end()))) {
        radix_ = 16;
    } else if ((like_hex || any(lettered)) && ambiguous != addresses.end()) {
        radix_ = 16; // Gives every address a value until the question stops the import.
        questions.push_back(fmt::format(
            "the address {} may be decimal or hexadecimal: give --radix 10 or --radix 16",
            ambiguous->digits));
    }
}

void SheetAddresses::choose_base(const std::vector<WrittenAddress>& addresses,
                                 const std::string& heading, std::vector<std::string>& questions) {
    const auto is_zero = [](const WrittenAddress& each) { return each.value(16) == 0; };
    const auto looks_numbered = [](const WrittenAddress& each) {
        return each.numbered_table() && each.digits.front() >= '3';
    };
    const auto numbered = std::ranges::find_if(addresses, looks_numbered);
    const std::string words = compact_slug(heading);
    const auto says = [&](std::string_view part) { return has_part(words, part); };
    if (options_->address_base) {
        base_ = *options_->address_base;
        if (base_ <= 1 && radix_ == 10 && numbered != addresses.end()) {
            assumption_ = fmt::format("took {} as a plain number, because of --address-base {}; "
                                      "without that option its first digit is its table",
                                      numbered->digits, base_);
        }
    } else if (says("1based") || says("base1") || says("onebased")) {
        base_ = 1;
    } else if (radix_ == 10 && numbered != addresses.end()) {
        questions.push_back(fmt::format(
            "the first digit of {} may be its table or a part of its address: give "
            "--address-base with the list's number for wire address 0, such as 0, 1 or {}{:0>{}}",
            numbered->digits, numbered->digits.front(), 1, numbered->digits.size() - 1));
    } else if (!says("0based") && !says("base0") && !says("zerobased") &&
               !has_word(heading, "pdu wire") && std::ranges::none_of(addresses, is_zero)) {
        questions.emplace_back("the addresses may count from 0 or from 1: give --address-base 0 "
                               "if they go on the wire as they are, or else --address-base 1");
    }
}

std::optional<Table> SheetAddresses::table_of(const SheetRow& row) const {
    if (numbered_ && row.address) {
        return row.address->numbered_table();
    }
    const std::optional<Table> given = parse_table(options_->table);
    if (const std::vector<Table> stated = stated_tables(row); !stated.empty()) {
        return given && std::ranges::count(stated, *given) > 0 ? *given : stated.front();
    }
    if (const std::string cell = row.cells[ColumnRole::table] + row.cells[ColumnRole::function];
        !is_blank(cell)) {
        throw UnusableRow(fmt::format("'{}' is not the name of a table", cell));
    }
    if (row.title_table || given) {
        return row.title_table ? row.title_table : given;
    }
    if (base_ == 30'001 || base_ == 40'001) {
        return base_ == 30'001 ? Table::input : Table::holding;
    }
    return std::nullopt;
}

void SheetAddresses::set_address(const SheetRow& row, Register& entry) const {
    const std::string& cell = row.cells[ColumnRole::address];
    if (!row.address || (has_bits_ && cell.ends_with(".0"))) {
        throw UnusableRow(cell.empty() ||
                                  (cell == row.first_cell && row.cells[ColumnRole::name].empty())
                              ? "it has no address"
                              : fmt::format("'{}' is no register's address", cell));
    }
    const std::optional<Table> table = table_of(row);
    if (!table) {
        throw UnusableRow("nothing says which table it is in: give --table");
    }
    entry.table = *table;
    entry.address = numbered_ ? row.address->number_in_table() - 1 : row.address->value(radix_);
    entry.hexadecimal = row.address->hexadecimal || radix_ == 16;
}

} // namespace busbar::importer
