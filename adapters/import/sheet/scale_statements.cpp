#include "import/sheet/scale_statements.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "import/notation/tokens.hpp"
#include "import/notation/units.hpp"
#include "import/notation/words.hpp"
#include "support/text.hpp"

namespace busbar::importer {
namespace {

[[noreturn]] void refuse_cell(const SheetRow& row, ColumnRole role) {
    throw UnusableRow(fmt::format("its {} '{}' is no scale that is safe to use", row.heading(role),
                                  row.cell(role)));
}

int small_integer_in(const SheetRow& row, ColumnRole role, char mark, int least) {
    const std::optional<Decimal> number = parse_number(row.cell(role), mark);
    if (!number || number->decimals() > 0 || *number < least || *number > 15) {
        refuse_cell(row, role);
    }
    return static_cast<int>(*number->to_integer());
}

void read_scale_cell(const SheetRow& row, ColumnRole role, const Sheet& sheet, char mark,
                     ScaleStatements& stated) {
    const Scaling scaling = parse_scaling(row.cell(role), mark);
    if (!scaling.factor && sheet.sunspec) {
        stated.scale_register = row.cell(role);
    } else if (role == ColumnRole::exponent ||
               (role == ColumnRole::scale && sheet.sunspec && scaling.form == FactorForm::alone &&
                scaling.factor->decimals() == 0 && *scaling.factor < 10)) {
        stated.factors.push_back(
            {role, FactorForm::exact, Decimal(1, small_integer_in(row, role, mark, -15))});
    } else if (!scaling.factor || *scaling.factor < 0) {
        refuse_cell(row, role);
    } else if (role == ColumnRole::resolution && profile::is_float(row.entry.encoding.type) &&
               *scaling.factor != 1) {
        throw UnusableRow(
            fmt::format("its {0} may be a scale, or only the precision of a float: give "
                        "--column '{0}=multiplier' or --column '{0}=ignore'",
                        row.heading(role)));
    } else if (role == ColumnRole::divisor && scaling.form != FactorForm::exact &&
               *scaling.factor != 0) {
        stated.factors.push_back(
            {role, FactorForm::exact, quotient(1, *scaling.factor), scaling.unit});
    } else if (*scaling.factor != 0) { // Some lists give 0 to a row without a scale.
        stated.factors.push_back({role, scaling.form, *scaling.factor, scaling.unit});
    }
}

void read_unit_cell(const SheetRow& row, char mark, ScaleStatements& stated) {
    const std::string cell = row.cell(ColumnRole::unit);
    if (!states_in(cell).empty()) {
        return;
    }
    const Scaling scaling = parse_scaling(cell, mark);
    const bool odd_number =
        scaling.unit.find_first_of("0123456789-") == 0 && !scaling.unit.starts_with("1/");
    const bool hides_factor = has_any_part(scaling.unit, "10 0.1 0,1 0.0 0,0");
    if (odd_number || hides_factor || scaling.factor.value_or(1) <= 0) {
        refuse_cell(row, ColumnRole::unit);
    }
    stated.unit = scaling.unit;
    if (scaling.factor) {
        const bool alone = scaling.form == FactorForm::alone;
        stated.factors.push_back({ColumnRole::unit, alone ? FactorForm::before_unit : scaling.form,
                                  *scaling.factor, scaling.unit});
    }
}

/// A column of formulas may also hold plain factors, such as `/10`.
void read_formula_cell(const SheetRow& row, char mark, ScaleStatements& stated) {
    const std::string cell = row.cell(ColumnRole::formula);
    if (const Scaling scaling = Tokens(cell).size() <= 2 || Tokens(cell)[0].is_number()
                                    ? parse_scaling(cell, mark)
                                    : Scaling();
        scaling.factor > 0 && scaling.unit.empty()) {
        stated.factors.push_back({ColumnRole::formula, scaling.form, *scaling.factor});
    } else if (!is_blank(cell)) {
        stated.formula = cell;
    }
}

/// In these formats, a temperature has one decimal.
void read_display_format(const SheetRow& row, ScaleStatements& stated) {
    if (const auto decimals =
            meaning_of<int>(text::lower(row.cell(ColumnRole::display_format)),
                            {{1, "fix1 temp"}, {2, "fix2"}, {3, "fix3"}, {4, "fix4"}})) {
        stated.factors.push_back(
            {ColumnRole::display_format, FactorForm::exact, Decimal(1, -*decimals)});
    }
}

void read_raw_range(const SheetRow& row, ScaleStatements& stated) {
    const auto raw =
        range_in(row.cell(ColumnRole::raw_min) + " to " + row.cell(ColumnRole::raw_max));
    if (!raw || !stated.range) {
        return;
    }
    if (!raw->certain || !stated.range->certain) {
        throw UnusableRow("a number of its ranges may have decimals or thousands");
    }
    const Decimal scale =
        quotient(stated.range->max - stated.range->min, raw->max - raw->min).rounded(12);
    stated.factors.push_back({ColumnRole::raw_max, FactorForm::exact, scale});
    stated.offset = stated.range->min - (raw->min * scale);
}

/// A scale such as `10 mV` beside the unit `V` is 0.01 of that unit.
void agree_on_unit(ScaleStatements& stated) {
    for (StatedFactor& factor : stated.factors) {
        if (stated.unit.empty() || factor.unit.empty() || factor.unit == stated.unit) {
            stated.unit = stated.unit.empty() ? factor.unit : stated.unit;
            continue;
        }
        const StandardUnit own = standard_unit(factor.unit);
        const StandardUnit wanted = standard_unit(stated.unit);
        if (own.unit != wanted.unit) {
            throw UnusableRow(fmt::format("it has two units, {} and {}", factor.unit, stated.unit));
        }
        factor = {factor.role, FactorForm::exact,
                  factor.number * Decimal(1, own.exponent - wanted.exponent), stated.unit};
    }
}

std::optional<StatedRange> range_of_row(const SheetRow& row) {
    const std::string limits = row.cell(ColumnRole::min) + " to " + row.cell(ColumnRole::max);
    const std::optional<StatedRange> range = range_in(limits);
    const std::string values = row.cell(ColumnRole::values);
    return range || !states_in(values).empty() ? range : range_in(values);
}

/// 0.1 for the range -3276.8 to 3276.7.
std::optional<Decimal> scale_of_range(const StatedRange& range) {
    for (const Decimal largest :
         {Decimal(32'767), Decimal(65'535), Decimal(2'147'483'647), Decimal(4'294'967'295)}) {
        for (int exponent = -7; exponent <= 4; ++exponent) {
            const Decimal scale(1, exponent);
            if (exponent != 0 && (range.max - (largest * scale)).abs() <= scale) {
                return scale;
            }
        }
    }
    return std::nullopt;
}

/// In the notes of a float, a number such as 0.1 is its precision.
void read_texts(const SheetRow& row, ScaleStatements& stated) {
    const bool is_float = profile::is_float(row.entry.encoding.type);
    std::vector<std::string> texts = row.texts();
    for (const std::string& text : texts) {
        const Scaling scaling = scaling_in(text);
        stated.unit = stated.unit.empty() ? scaling.unit : stated.unit;
        const bool same_quantity =
            scaling.unit.empty() || !is_known_unit(stated.unit) ||
            standard_unit(scaling.unit).unit == standard_unit(stated.unit).unit;
        const bool is_new =
            std::ranges::count(stated.factors, scaling.factor, &StatedFactor::number) == 0;
        if (scaling.factor && is_new && !is_float && same_quantity) {
            stated.factors.push_back({ColumnRole::note, scaling.form, *scaling.factor,
                                      is_known_unit(stated.unit) ? scaling.unit : ""});
        }
    }
    if (stated.unit.empty() && stated.range) {
        stated.unit = stated.range->unit;
    }
    agree_on_unit(stated);
    texts.push_back(row.cell(ColumnRole::values));
    for (const std::string& text : texts) {
        stated.shown = stated.shown ? stated.shown : scale_of_example(text, stated.unit);
    }
}

/// A gain of 10 beside the unit `0.1 V` divides.
std::optional<Decimal> scale_of_reciprocals(const std::vector<StatedFactor>& factors) {
    for (const StatedFactor& one : factors) {
        for (const StatedFactor& other : factors) {
            if (one.number < 1 && one.number * other.number == 1 &&
                other.role != ColumnRole::multiplier) {
                return one.number;
            }
        }
    }
    return std::nullopt;
}

/// `NaN` or `n/a` may be a scale that was lost on the way to the file.
void check_placeholder(SheetRow& row, ColumnRole role, const ScaleStatements& stated) {
    if (!is_placeholder(row.cell(role)) || !stated.factors.empty() || stated.shown) {
        return;
    }
    const std::string what = fmt::format("its {} is '{}'", row.heading(role), row.cell(role));
    if (!stated.unit.empty() && !profile::is_float(row.entry.encoding.type)) {
        throw UnusableRow(what + ", which is no scale; if it has none, leave the cell empty");
    }
    row.entry.remarks.push_back("has no scale, since " + what);
}

} // namespace

ScaleStatements scale_statements_of(SheetRow& row, const Sheet& sheet, char mark) {
    using enum ColumnRole;
    constexpr std::array scale_roles{multiplier, divisor, resolution, scale, gain, exponent};
    ScaleStatements stated{.range = range_of_row(row)};
    for (const ColumnRole role : scale_roles) {
        if (!is_blank(row.cell(role))) {
            read_scale_cell(row, role, sheet, mark, stated);
        }
    }
    read_unit_cell(row, mark, stated);
    read_formula_cell(row, mark, stated);
    read_display_format(row, stated);
    read_raw_range(row, stated);
    agree_on_unit(stated);
    read_texts(row, stated);
    stated.shown = stated.shown ? stated.shown : scale_of_reciprocals(stated.factors);
    if (!profile::is_float(row.entry.encoding.type)) {
        if (!is_blank(row.cell(decimals))) {
            stated.decimals = small_integer_in(row, decimals, mark, 0);
        }
        if (!stated.shown && stated.range && (stated.range->certain || !stated.factors.empty())) {
            stated.shown = scale_of_range(*stated.range);
        }
    }
    for (const ColumnRole role : scale_roles) {
        check_placeholder(row, role, stated);
    }
    return stated;
}

} // namespace busbar::importer
