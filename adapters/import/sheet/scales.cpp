#include <algorithm>
#include <map>
#include <set>

#include <fmt/core.h>

#include "import/notation/formula.hpp"
#include "import/notation/words.hpp"
#include "import/sheet/directions.hpp"
#include "profile/load/notation.hpp"
#include "support/text.hpp"

namespace busbar::importer {
namespace {

using profile::Type;

char mark_of_sheet(const Sheet& sheet) {
    using enum ColumnRole;
    std::vector<std::string> numbers;
    for (const SheetRow& row : sheet.rows) {
        for (const ColumnRole role : {multiplier, divisor, resolution, scale, gain, offset}) {
            numbers.push_back(row.cell(role));
        }
    }
    return decimal_mark_of(numbers);
}

/// Small whole numbers with a 0 or a -1 among them may be powers of ten, or counts of decimals.
void ask_about_exponents(Sheet& sheet, ColumnRole role) {
    std::set<Decimal> numbers;
    std::string heading;
    sheet.for_each_row([&](const SheetRow& row) {
        if (!is_blank(row.cell(role))) {
            numbers.insert(Decimal::parse(row.cell(role)).value_or(100));
            heading = row.heading(role);
        }
    });
    const auto is_small = [](Decimal number) {
        return number.abs() <= 6 && number.decimals() == 0;
    };
    if (!sheet.sunspec && !numbers.empty() && std::ranges::all_of(numbers, is_small) &&
        *numbers.begin() <= 0 && numbers != std::set<Decimal>{0}) {
        sheet.ask(
            fmt::format("the numbers under '{0}' do not seem to be factors: give --column "
                        "'{0}=exponent' if -2 means 10^-2, --column '{0}=decimals' if 2 means "
                        "two decimals, or else --column '{0}=multiplier'",
                        heading));
        sheet.for_each_row([](SheetRow& row) { row.problem = "its scale is not known"; });
    }
}

/// A row without a unit or a scale takes its states from its unit or its values.
void read_states(SheetRow& row, const ScaleStatements& stated) {
    profile::Encoding& encoding = row.entry.encoding;
    const std::optional<profile::Range> range = profile::range_of(encoding);
    for (const ColumnRole role : {ColumnRole::unit, ColumnRole::values}) {
        const std::vector<profile::Label> states = states_in(row.cell(role));
        std::set<Decimal> numbers;
        std::set<std::string> labels;
        const bool usable = std::ranges::all_of(states, [&](const profile::Label& state) {
            return range && state.raw >= range->min && state.raw <= range->max &&
                   state.raw.decimals() == 0 && !state.text.empty() &&
                   numbers.insert(state.raw).second && labels.insert(state.text).second;
        });
        if (usable && states.size() > 1 && stated.unit.empty() && encoding.scale == 1 &&
            encoding.offset == 0 && !row.entry.exponent_address) {
            encoding.labels = states;
            return;
        }
        if (!states.empty()) {
            row.entry.note += (row.entry.note.empty() ? "" : "; ") + row.cell(role);
        }
    }
}

/// Checks the type and the scale against the range that the row states.
void check_range(SheetRow& row, const StatedRange& range) {
    profile::Encoding& encoding = row.entry.encoding;
    const std::string words = range.min.to_string() + " to " + range.max.to_string();
    if (profile::is_float(encoding.type) || !range.certain || encoding.offset != 0 ||
        row.entry.exponent_address) {
        return;
    }
    if (encoding.scale.decimals() == 0 && (range.min.decimals() > 0 || range.max.decimals() > 0)) {
        throw UnusableRow(
            fmt::format("its range {} has decimals, but it has no such scale", words));
    }
    if (range.min < 0 && (encoding.type == Type::u16 || encoding.type == Type::u32)) {
        if (range.max > (encoding.length == 1 ? 0x7FFF : 0x7FFF'FFFF)) {
            throw UnusableRow(fmt::format("its type cannot hold its range {}", words));
        }
        encoding.type = encoding.type == Type::u16 ? Type::i16 : Type::i32;
        row.entry.remarks.push_back(
            fmt::format("is read with a sign, since its range is {}", words));
    }
}

/// Skips an integer whose row shows that it needs a scale or an offset, but does not give it.
void check_hints(const SheetRow& row, const ScaleStatements& stated) {
    const profile::Encoding& encoding = row.entry.encoding;
    if (profile::is_float(encoding.type) || row.entry.exponent_address) {
        return;
    }
    if (encoding.offset == 0 && !row.has(ColumnRole::offset) && mentions_offset(row.entry.note)) {
        throw UnusableRow(
            "its text seems to name an offset; write the offset, or 0, in a column 'offset'");
    }
    if (encoding.scale != 1 || !stated.factors.empty()) {
        return;
    }
    if (std::ranges::any_of(row.texts(), mentions_scale)) {
        throw UnusableRow("it has no scale, but its text seems to name one; write the scale, or 1, "
                          "in a column 'multiplier'");
    }
    const auto step = Decimal::parse(text::replaced(row.cell(ColumnRole::step), ",", "."));
    if (step && step->decimals() > 0) {
        throw UnusableRow(fmt::format("it has no scale, but a step of {}; if the step is its "
                                      "scale, give --column '{}=multiplier'",
                                      step->to_string(), row.heading(ColumnRole::step)));
    }
}

class ScaleReader {
public:
    explicit ScaleReader(Sheet& sheet) : mark_(mark_of_sheet(sheet)) {
        std::vector<const ScaleStatements*> all;
        sheet.for_each_row([&](SheetRow& row) {
            addresses_[compact_slug(row.entry.name)].insert(row.entry.address);
            if (is_number(row.entry.encoding)) {
                all.push_back(&(statements_[&row] = scale_statements_of(row, sheet, mark_)));
            }
        });
        directions_.emplace(all, sheet);
        decimals_scale_ = std::ranges::none_of(
            all, [this](const ScaleStatements* row) { return contradicts_decimals(*row); });
        if (!decimals_scale_) {
            sheet.remarks.emplace_back("did not use the decimals as a scale: they differ from the "
                                       "list's scales, so they are only for display");
        }
    }

    void read(SheetRow& row) const {
        if (!is_number(row.entry.encoding)) {
            return;
        }
        const ScaleStatements& stated = statements_.at(&row);
        Register& entry = row.entry;
        entry.unit = stated.unit;
        entry.missing = profile::parse_number(row.cell(ColumnRole::missing));
        set_scale(row, stated);
        entry.encoding.offset = stated.offset.value_or(entry.encoding.offset);
        if (const std::string offset = row.cell(ColumnRole::offset); !is_blank(offset)) {
            const std::optional<Decimal> number = parse_number(offset, mark_);
            if (!number || (entry.encoding.offset != 0 && *number != entry.encoding.offset)) {
                throw UnusableRow(fmt::format("its offset '{}' cannot be used", offset));
            }
            entry.encoding.offset = *number;
        }
        if (!stated.scale_register.empty()) {
            entry.exponent_address = address_of(stated.scale_register, entry.address);
        }
        if (stated.range) {
            check_range(row, *stated.range);
        }
        check_hints(row, stated);
        read_states(row, stated);
    }

private:
    /// A lone 1 in a column of scales does not count, since many lists fill the column with it.
    bool contradicts_decimals(const ScaleStatements& row) const {
        return row.decimals && std::ranges::any_of(row.factors, [&](const StatedFactor& factor) {
                   return (factor.number != 1 || factor.role == ColumnRole::unit) &&
                          directions_->scale_of(factor, row) != Decimal(1, -*row.decimals);
               });
    }

    /// Every statement of the scale must agree with the others.
    void set_scale(SheetRow& row, const ScaleStatements& stated) const {
        std::set<Decimal> scales{row.entry.encoding.scale, stated.shown.value_or(1)};
        for (const StatedFactor& factor : stated.factors) {
            scales.insert(directions_->scale_of(factor, stated));
        }
        if (stated.decimals && decimals_scale_) {
            scales.insert(Decimal(1, -*stated.decimals));
        }
        if (!stated.formula.empty()) {
            row.entry.encoding.scale = 1;
            apply_formula(stated.formula, row.entry);
            scales.insert(row.entry.encoding.scale);
        }
        scales.erase(1);
        if (scales.size() > 1) {
            throw UnusableRow(fmt::format("it has two scales, {} and {}",
                                          scales.begin()->to_string(),
                                          scales.rbegin()->to_string()));
        }
        row.entry.encoding.scale = scales.empty() ? 1 : *scales.begin();
    }

    /// A list of several SunSpec models repeats the names, so the nearest row is meant.
    std::int64_t address_of(const std::string& name, std::int64_t near) const {
        const auto found = addresses_.find(compact_slug(name));
        if (found == addresses_.end()) {
            throw UnusableRow(
                fmt::format("its scale '{}' is no number, and no row has that name", name));
        }
        const std::set<std::int64_t>& addresses = found->second;
        const auto after = addresses.lower_bound(near);
        if (after == addresses.begin()) {
            return *after;
        }
        const std::int64_t before = *std::prev(after);
        return after != addresses.end() && *after - near <= near - before ? *after : before;
    }

    char mark_;
    std::map<const SheetRow*, ScaleStatements> statements_;
    std::map<std::string, std::set<std::int64_t>> addresses_; ///< By the name of the row.
    std::optional<FactorDirections> directions_;
    bool decimals_scale_ = true;
};

} // namespace

void read_scales(Sheet& sheet) {
    ask_about_exponents(sheet, ColumnRole::scale);
    ask_about_exponents(sheet, ColumnRole::gain);
    const ScaleReader reader(sheet);
    sheet.for_each_row([&](SheetRow& row) { reader.read(row); });
}

} // namespace busbar::importer
