#include "import/sheet/columns.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "import/notation/numbers.hpp"
#include "import/notation/prose.hpp"
#include "import/notation/units.hpp"
#include "import/notation/words.hpp"
#include "import/register_list.hpp"
#include "import/sheet/headings.hpp"
#include "model/error.hpp"
#include "support/text.hpp"

namespace busbar::importer {
namespace {

constexpr auto given_roles = std::to_array<std::pair<std::string_view, ColumnRole>>({
    {"address", ColumnRole::address},
    {"table", ColumnRole::table},
    {"function", ColumnRole::function},
    {"type", ColumnRole::type},
    {"order", ColumnRole::order},
    {"length", ColumnRole::length},
    {"bit", ColumnRole::bit},
    {"multiplier", ColumnRole::multiplier},
    {"divisor", ColumnRole::divisor},
    {"exponent", ColumnRole::exponent},
    {"decimals", ColumnRole::decimals},
    {"offset", ColumnRole::offset},
    {"formula", ColumnRole::formula},
    {"unit", ColumnRole::unit},
    {"range", ColumnRole::values},
    {"name", ColumnRole::name},
    {"note", ColumnRole::note},
    {"ignore", ColumnRole::ignore},
});

/// The cells of a column that say something, without those of titles.
std::vector<std::string> cells_of(CsvRecords body, std::size_t column) {
    std::vector<std::string> cells;
    for (const CsvRecord& record : body) {
        if (const std::string cell = record.cell(column);
            is_filled(cell) && !is_blank(cell) &&
            std::ranges::count_if(record.cells, is_filled) > 1) {
            cells.push_back(cell);
        }
    }
    return cells;
}

/// Whether more than one in `share` of the cells passes the test.
template <typename Test>
bool enough_pass(const std::vector<std::string>& cells, int share, Test test) {
    return std::ranges::count_if(cells, test) * share > std::ssize(cells);
}

bool fits_rule(const HeadingRule& rule, const std::string& heading, CsvRecords body,
               std::size_t column) {
    if (rule.words.empty()) {
        return enough_pass(cells_of(body, column), 2, rule.fits);
    }
    return rule.matches(heading) &&
           (rule.fits == nullptr || enough_pass(cells_of(body, column), 3, rule.fits));
}

bool is_numbered_address(const std::string& cell) {
    const std::optional<WrittenAddress> address = parse_address(cell);
    return address && address->numbered_table();
}

/// Whether a column such as "Offset" only gives the addresses again, from another start: it then
/// mostly rises as they do, in registers or in bytes.
bool follows_addresses(CsvRecords body, std::size_t column, std::size_t address_column) {
    const auto follows = [&](int address_radix, int radix) {
        const auto value_in = [](const CsvRecord& record, std::size_t at, int base) {
            const auto written = parse_address(record.cell(at));
            return written ? std::optional(written->value(written->has_letters() ? 16 : base))
                           : std::nullopt;
        };
        int balance = 0;
        std::optional<std::pair<std::int64_t, std::int64_t>> last;
        for (const CsvRecord& record : body) {
            const auto address = value_in(record, address_column, address_radix);
            const auto value = value_in(record, column, radix);
            if (!address || !value) {
                continue;
            }
            if (last && *address != last->first) {
                const std::int64_t step = *address - last->first;
                const std::int64_t rise = *value - last->second;
                balance += rise == step || rise == 2 * step ? 1 : -1;
            }
            last = {*address, *value};
        }
        return balance > 0;
    };
    return follows(10, 10) || follows(10, 16) || follows(16, 10) || follows(16, 16);
}

std::optional<Decimal> factor_in_cell(const std::string& cell) {
    try {
        const Scaling scaling = parse_scaling(cell, cell.starts_with("0,") ? ',' : '.');
        return scaling.unit.empty() || (is_known_unit(scaling.unit) && scaling.unit != "%")
                   ? scaling.factor
                   : std::nullopt;
    } catch (const UnusableRow&) {
        return std::nullopt;
    }
}

/// Whether the cells of a column without a known meaning may be scales, offsets or decimals.
bool may_change_values(const std::vector<std::string>& cells, bool has_scales) {
    std::vector<Decimal> numbers;
    for (const std::string& cell : cells) {
        if (const std::optional<Decimal> number = factor_in_cell(cell)) {
            numbers.push_back(*number);
        }
    }
    const auto all = [&](auto test) { return std::ranges::all_of(numbers, test); };
    const auto is_whole = [](Decimal number) { return number >= 0 && number.decimals() == 0; };
    const auto is_power = [](Decimal number) { return power_of_ten(number).has_value(); };
    if (2 * numbers.size() <= cells.size() || all([](Decimal n) { return n == 0 || n == 1; })) {
        return false;
    }
    if (has_scales) {
        return !all([](Decimal number) { return number >= 0; });
    }
    const bool counts_rows = std::ranges::adjacent_find(numbers, [](Decimal one, Decimal next) {
                                 return next != one + 1;
                             }) == numbers.end();
    return !all(is_whole) || 2 * std::ranges::count_if(numbers, is_power) > std::ssize(numbers) ||
           (!counts_rows && all([](Decimal number) { return number <= 3; }));
}

bool states_scale(const std::string& cell) {
    return scaling_in(cell).factor || scale_of_example(cell, "");
}

void add_unused(std::size_t column, const CsvRecord& header, CsvRecords body, Columns& columns) {
    const std::string& heading = header.cells[column];
    const bool has_scales = std::ranges::any_of(columns.positions, [](const auto& position) {
        return position.first >= ColumnRole::multiplier && position.first <= ColumnRole::decimals;
    });
    const bool named_as_scale = std::ranges::any_of(heading_rules(), [&](const HeadingRule& rule) {
        return rule.role >= ColumnRole::multiplier && rule.role <= ColumnRole::exponent &&
               rule.matches(heading);
    });
    const std::vector<std::string> cells = cells_of(body, column);
    const bool named_as_decimals = (has_word(heading, "precision dp digits places genauigkeit") ||
                                    has_part(heading, "精度")) &&
                                   std::ranges::any_of(cells, [](const std::string& cell) {
                                       return factor_in_cell(cell).value_or(0) != 0;
                                   });
    const bool suspect = may_change_values(cells, has_scales && !named_as_scale) ||
                         (!has_scales && !heading.empty() &&
                          (named_as_decimals || std::ranges::any_of(cells, states_scale)));
    if (is_harmless_heading(heading) || !suspect) {
        if (!heading.empty()) {
            columns.unused.push_back(heading);
        }
        return;
    }
    const std::string name = heading.empty() ? std::to_string(column + 1) : heading;
    columns.questions.push_back(
        {header.line, fmt::format("the column '{0}' may change the values: give --column "
                                  "'{0}=ignore' if it does not, or else write multiplier, divisor, "
                                  "decimals, exponent, offset or note in place of ignore",
                                  name)});
}

} // namespace

ColumnFinder::ColumnFinder(const ImportOptions& options)
    : prefers_numbered_(options.address_base.value_or(2) > 1) {
    for (const std::string& option : options.columns) {
        const std::string lower = text::lower(option);
        const std::size_t equals = lower.rfind('=');
        const std::string_view meaning = text::trim(std::string_view(lower).substr(equals + 1));
        const auto* role = std::ranges::find_if(
            given_roles, [&](const auto& each) { return each.first == meaning; });
        if (equals == std::string::npos || role == given_roles.end()) {
            std::vector<std::string> known;
            for (const auto& each : given_roles) {
                known.emplace_back(each.first);
            }
            throw Error(ErrorCode::bad_argument,
                        fmt::format("--column takes HEADING=MEANING, and not '{}'. The meanings "
                                    "are: {}",
                                    option, text::join(known)));
        }
        given_[std::string(text::trim(lower.substr(0, equals)))] = role->second;
    }
}

std::optional<ColumnRole> ColumnFinder::given_role(const std::string& heading) const {
    const auto found = given_.find(text::lower(heading));
    return found == given_.end() ? std::nullopt : std::optional(found->second);
}

void ColumnFinder::check_given(const std::vector<std::string>& headings) const {
    for (const auto& [given, role] : given_) {
        const auto is_given = [&, &wanted = given](const std::string& heading) {
            return text::lower(heading) == wanted;
        };
        if (!text::parse_integer(given) && std::ranges::none_of(headings, is_given)) {
            throw Error(ErrorCode::bad_argument, fmt::format("the list has no column '{}'{}", given,
                                                             text::suggestion(given, headings)));
        }
    }
}

std::size_t ColumnFinder::headings_in(const CsvRecord& record) const {
    constexpr std::ptrdiff_t most_headings = 100;
    const auto& cells = record.cells;
    const auto is_heading = [&](const std::string& cell, bool of_address) {
        if (const std::optional<ColumnRole> role = given_role(cell)) {
            return !of_address || role == ColumnRole::address;
        }
        return std::ranges::any_of(heading_rules(), [&](const HeadingRule& rule) {
            return (!of_address || rule.role == ColumnRole::address) && rule.matches(cell);
        });
    };
    if (cells.size() < 2 || std::ranges::count_if(cells, is_filled) > most_headings ||
        std::ranges::any_of(cells,
                            [](const auto& cell) { return parse_address(cell).has_value(); }) ||
        std::ranges::none_of(cells, [&](const auto& cell) { return is_heading(cell, true); })) {
        return 0;
    }
    const auto count =
        std::ranges::count_if(cells, [&](const auto& cell) { return is_heading(cell, false); });
    return count < 2 ? 0 : static_cast<std::size_t>(count);
}

Columns ColumnFinder::columns_of(const CsvRecord& header, CsvRecords body) const {
    constexpr std::size_t most_unnamed_columns = 100;
    Columns columns{.headings = header.cells};
    auto& positions = columns.positions;
    std::vector<std::size_t> free;
    for (std::size_t column = 0; column < header.cells.size(); ++column) {
        const std::optional<ColumnRole> role = given_role(header.cells[column]);
        if (const auto given = role ? role : given_role(std::to_string(column + 1))) {
            positions[*given] = column;
        } else if (is_filled(header.cells[column]) || column < most_unnamed_columns) {
            free.push_back(column);
        }
    }
    for (const HeadingRule& rule : heading_rules()) {
        if (positions.contains(rule.role)) {
            continue;
        }
        std::vector<std::size_t> fitting;
        std::ranges::copy_if(free, std::back_inserter(fitting), [&](std::size_t column) {
            return fits_rule(rule, header.cells[column], body, column);
        });
        if (rule.role == ColumnRole::address) {
            // Of `30013` and `0x0C` side by side, the first also gives the table and the base.
            std::ranges::stable_partition(fitting, [&](std::size_t column) {
                return enough_pass(cells_of(body, column), 3, is_numbered_address) ==
                       prefers_numbered_;
            });
        }
        if (!fitting.empty()) {
            const bool repeats_addresses =
                rule.role == ColumnRole::offset && positions.contains(ColumnRole::address) &&
                follows_addresses(body, fitting.front(), positions[ColumnRole::address]);
            positions.emplace(repeats_addresses ? ColumnRole::other_address : rule.role,
                              fitting.front());
            std::erase(free, fitting.front());
        }
    }
    for (const std::size_t column : free) {
        add_unused(column, header, body, columns);
    }
    return columns;
}

} // namespace busbar::importer
