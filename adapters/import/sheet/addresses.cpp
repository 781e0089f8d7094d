#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "import/notation/prose.hpp"
#include "import/notation/type_names.hpp"
#include "import/notation/words.hpp"
#include "import/sheet/sheet.hpp"

namespace busbar::importer {
namespace {

using modbus::Table;

/// The tables that the row's own cells allow; none if the cells are empty or not understood.
std::vector<Table> stated_tables(const SheetRow& row) {
    for (const ColumnRole role : {ColumnRole::table, ColumnRole::function}) {
        if (const std::optional<Table> table = parse_table(row.cell(role))) {
            return {*table};
        }
    }
    return tables_of_functions(row.cell(ColumnRole::function));
}

/// The number of wire address 0 in the notation of `address`: 30001 for 30013.
int first_number_like(const WrittenAddress& address) {
    return static_cast<int>(address.value(10) - address.number_in_table() + 1);
}

/// The radix, the base and the meaning of a first digit depend on the whole column.
class AddressReader {
public:
    explicit AddressReader(Sheet& sheet) : sheet_(&sheet), options_(&sheet.options) {
        for (const SheetRow& row : sheet.rows) {
            if (row.address) {
                rows_.push_back(&row);
            } else {
                has_bits_ = has_bits_ || Decimal::parse(row.cell(ColumnRole::address));
            }
        }
        if (!rows_.empty()) {
            heading_ = rows_.front()->heading(ColumnRole::address);
            choose_radix();
            choose_base();
            choose_table();
        }
    }

    void read(SheetRow& row) const {
        const std::string cell = row.cell(ColumnRole::address);
        if (!row.address || (has_bits_ && cell.ends_with(".0"))) {
            const bool title = std::ranges::count_if(row.record.cells, is_filled) == 1;
            throw UnusableRow(cell.empty() || title
                                  ? "it has no address"
                                  : fmt::format("'{}' is no register's address", cell));
        }
        row.entry.table = table_of(row);
        row.entry.address = first_number_ ? row.address->number_in_table() - *first_number_
                                          : row.address->value(radix_);
        row.entry.hexadecimal = row.address->hexadecimal || radix_ == 16;
        const std::optional<WrittenAddress> last =
            row.address->last_digits.empty() ? parse_address(row.cell(ColumnRole::last_address))
                                             : row.address->last();
        if (last) {
            const std::int64_t length = last->value(radix_) - row.address->value(radix_) + 1;
            if (length < 1 || length > 0xFFFF) {
                throw UnusableRow("its first and last address give no length");
            }
            row.length = static_cast<int>(length);
        }
    }

private:
    template <typename Test>
    const WrittenAddress* find_address(Test test) const {
        const auto found =
            std::ranges::find_if(rows_, [&](const SheetRow* row) { return test(*row->address); });
        return found == rows_.end() ? nullptr : &*(*found)->address;
    }

    void choose_radix() {
        const WrittenAddress* ambiguous = find_address([](const WrittenAddress& each) {
            return !each.hexadecimal && !each.has_letters() && each.value(10) != each.value(16);
        });
        const bool lettered = find_address([](const WrittenAddress& each) {
                                  return !each.hexadecimal && each.has_letters();
                              }) != nullptr;
        const bool padded =
            find_address([](const auto& each) { return each.digits.size() != 4; }) == nullptr &&
            find_address([](const auto& each) { return each.digits.starts_with('0'); }) != nullptr;
        if (options_->radix) {
            radix_ = *options_->radix;
        } else if (has_word(heading_, "dec decimal dez dezimal")) {
            radix_ = 10;
        } else if (has_word(heading_, "hex hexadecimal h") ||
                   (lettered && (padded || ambiguous == nullptr))) {
            radix_ = 16;
        } else if ((padded || lettered) && ambiguous != nullptr) {
            radix_ = 16; // Every address has a value in this radix.
            sheet_->ask(fmt::format("the address {} may be decimal or hexadecimal: give --radix 10 "
                                    "or --radix 16",
                                    ambiguous->digits),
                        "--radix", {"10", "16"});
        }
    }

    /// Whether every address is such as `30013`, with a first digit that nothing contradicts.
    bool all_numbered() const {
        const auto agrees = [](const SheetRow* row) {
            const std::optional<Table> table = row->address->numbered_table();
            const std::vector<Table> stated = stated_tables(*row);
            return table && (stated.empty() || std::ranges::count(stated, *table) > 0);
        };
        return radix_ == 10 && register_number() != nullptr && std::ranges::all_of(rows_, agrees);
    }

    /// 00012 and 10012 may just as well be plain numbers, so only 3xxxx and 4xxxx count.
    const WrittenAddress* register_number() const {
        return find_address([this](const WrittenAddress& each) {
            return radix_ == 10 && each.numbered_table() && each.digits.front() >= '3';
        });
    }

    /// By how much each address is above the one in a second column of addresses, if that is the
    /// same in all rows.
    std::optional<std::int64_t> distance_to_other_column(bool numbered) const {
        for (const int other_radix : {10, 16}) {
            std::set<std::int64_t> distances;
            for (const SheetRow* row : rows_) {
                const auto other = parse_address(row->cell(ColumnRole::other_address));
                const bool hexadecimal = has_word(row->heading(ColumnRole::other_address), "hex");
                if (other &&
                    (radix_ == 16 || !row->address->has_letters() || row->address->hexadecimal)) {
                    distances.insert(
                        (numbered ? row->address->number_in_table() : row->address->value(radix_)) -
                        other->value(hexadecimal || other->has_letters() ? 16 : other_radix));
                }
            }
            if (distances.size() == 1) {
                return *distances.begin();
            }
        }
        return std::nullopt;
    }

    /// Many inverters expect 30053 or 40084 itself on the wire. Their lists follow SunSpec, or
    /// begin far from the first register. ioBroker uses either way, by a setting outside the list.
    bool numbers_are_certain() const {
        if (const std::optional<std::int64_t> distance = distance_to_other_column(true)) {
            return *distance == 1;
        }
        const auto has_number_up_to = [this](int most) {
            return find_address([most](const WrittenAddress& each) {
                       return each.number_in_table() <= most;
                   }) != nullptr;
        };
        return !sheet_->sunspec && !has_number_up_to(0) &&
               has_number_up_to(sheet_->iobroker ? 1 : 999);
    }

    std::optional<int> stated_base() const {
        if (const std::optional<int> base = address_base_in(heading_)) {
            return base;
        }
        if (register_number() != nullptr) {
            return std::nullopt;
        }
        const bool on_wire = has_word(heading_, "pdu wire protocol") ||
                             (sheet_->iobroker && rows_.front()->has(ColumnRole::type));
        if (on_wire ||
            find_address([](const auto& each) { return each.value(16) == 0; }) != nullptr) {
            return 0;
        }
        // Of two columns that differ by one, the lower holds the wire addresses.
        if (const auto distance = distance_to_other_column(false);
            distance == 1 || distance == -1) {
            return distance == 1 ? 1 : 0;
        }
        for (const std::string& title : sheet_->titles) {
            if (const std::optional<int> base = address_base_in(title)) {
                return base;
            }
        }
        return std::nullopt;
    }

    void use_given_base(int base) {
        const std::optional<Table> given = parse_table(options_->table);
        const bool other_table = given && find_address([&](const WrittenAddress& each) {
                                              return each.numbered_table() != given;
                                          }) != nullptr;
        const WrittenAddress* like_base = find_address([base](const WrittenAddress& each) {
            return each.numbered_table() && first_number_like(each) / 2 == base / 2;
        });
        sheet_->base_option = base;
        if (base > 1 && like_base != nullptr && all_numbered() && !other_table) {
            first_number_ = base % 2;
            return;
        }
        sheet_->address_base = base;
        if (base <= 1 && register_number() != nullptr) {
            sheet_->remarks.push_back(
                fmt::format("took {} as a plain number, because of --address-base {}",
                            register_number()->digits, base));
        }
    }

    void choose_base() {
        const WrittenAddress* number = register_number();
        if (options_->address_base) {
            use_given_base(*options_->address_base);
        } else if (all_numbered() && numbers_are_certain()) {
            first_number_ = 1;
            sheet_->base_option = first_number_like(*number);
            sheet_->remarks.push_back(fmt::format(
                "took {0} as register {1} of its table, which is {2} on the wire; if the device "
                "expects {0} itself, give --address-base 0 and --table",
                number->digits, number->number_in_table(), number->number_in_table() - 1));
        } else if (const std::optional<int> base = stated_base()) {
            sheet_->base_option = sheet_->address_base = *base;
        } else if (number != nullptr) {
            const int first = first_number_like(*number);
            base_is_open_ = true;
            sheet_->ask(
                fmt::format("the first digit of {0} may be its table or a part of its "
                            "address: give --address-base 0 if {0} goes on the wire as it "
                            "is, --address-base 1 if {1} does, or --address-base {2} if {2} "
                            "is wire address 0",
                            number->digits, number->value(10) - 1, first),
                "--address-base", {"0", "1", std::to_string(first), std::to_string(first - 1)});
        } else {
            sheet_->ask("the addresses may count from 0 or from 1: give --address-base 0 if they "
                        "go on the wire as they are, or else --address-base 1",
                        "--address-base", {"0", "1"});
        }
    }

    void choose_table() {
        const int base = sheet_->address_base;
        default_table_ = parse_table(options_->table);
        if (!default_table_ && (base == 30'001 || base == 40'001)) {
            default_table_ = base == 30'001 ? Table::input : Table::holding;
        }
        if (!default_table_ && sheet_->sunspec) {
            default_table_ = Table::holding;
        }
        const auto has_table = [](const SheetRow* row) {
            return !stated_tables(*row).empty() || row->title_table;
        };
        if (!default_table_ && !first_number_ && std::ranges::none_of(rows_, has_table)) {
            default_table_ = Table::holding;
            sheet_->ask(fmt::format("{}nothing says which table the registers are in: give --table "
                                    "holding (function 03) or --table input (function 04)",
                                    base_is_open_ ? "if the first digit is not the table, " : ""),
                        "--table", {"holding", "input"});
        }
    }

    Table table_of(const SheetRow& row) const {
        if (first_number_) {
            return *row.address->numbered_table();
        }
        if (const std::vector<Table> stated = stated_tables(row); !stated.empty()) {
            const std::optional<Table> given = parse_table(options_->table);
            return given && std::ranges::count(stated, *given) > 0 ? *given : stated.front();
        }
        if (const std::string cell = row.cell(ColumnRole::table) + row.cell(ColumnRole::function);
            !is_blank(cell)) {
            throw UnusableRow(fmt::format("'{}' is not the name of a table", cell));
        }
        if (!row.title_table && !default_table_) {
            throw UnusableRow("nothing says which table it is in: give --table");
        }
        return row.title_table ? *row.title_table : *default_table_;
    }

    Sheet* sheet_;
    const ImportOptions* options_;
    std::vector<const SheetRow*> rows_; ///< Those that have an address.
    std::string heading_;
    int radix_ = 10;
    /// If the first digit of each address is its table: what follows it for wire address 0.
    std::optional<int> first_number_;
    std::optional<Table> default_table_;
    bool base_is_open_ = false;
    bool has_bits_ = false; ///< Some address is written as REGISTER.BIT.
};

} // namespace

void read_addresses(Sheet& sheet) {
    const AddressReader reader(sheet);
    sheet.for_each_row([&](SheetRow& row) { reader.read(row); });
}

} // namespace busbar::importer
