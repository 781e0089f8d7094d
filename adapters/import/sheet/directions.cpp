#include "import/sheet/directions.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "import/notation/words.hpp"

namespace busbar::importer {
namespace {

/// What the row's own example or range says about the factor.
std::optional<bool> shown_to_divide(const StatedFactor& factor, const ScaleStatements& row) {
    if (factor.number == 1) {
        return std::nullopt;
    }
    if (row.shown == factor.number || row.shown == quotient(1, factor.number)) {
        return row.shown != factor.number;
    }
    const bool has_decimals = row.range && row.range->certain &&
                              (row.range->min.decimals() > 0 || row.range->max.decimals() > 0);
    return factor.number > 1 && has_decimals ? std::optional(true) : std::nullopt;
}

/// Whether a factor above 1 can be trusted to multiply. `surplus` is by how many the factors of its
/// column that are such as 0.1 outnumber those above 1. Divisors are seldom such fractions.
bool surely_multiplies(const StatedFactor& factor, const std::string& unit, int surplus) {
    if (is_among(unit, "Hz °C °F K C % °")) {
        return false; // No device measures these in steps of ten.
    }
    if (factor.role == ColumnRole::multiplier || factor.role == ColumnRole::resolution ||
        (factor.form == FactorForm::before_unit && is_among(unit, "mV mA mAh mAH ms"))) {
        return true;
    }
    // `W*10` is tens of watts for some makers, and the watts times ten for others.
    if ((factor.form == FactorForm::times && !factor.unit.empty()) ||
        factor.role == ColumnRole::gain || factor.role == ColumnRole::note) {
        return false;
    }
    return is_among(unit, "V A bar") ? surplus > 0 : surplus >= 0;
}

} // namespace

bool FactorDirections::Notation::is_shown() const {
    // A long list has a few typing mistakes.
    const auto [fewer, more] = std::minmax(shown_to_multiply, shown_to_divide);
    return more > 10 * fewer;
}

FactorDirections::FactorDirections(const std::vector<const ScaleStatements*>& rows, Sheet& sheet) {
    std::map<ColumnRole, int> surplus_of_fractions;
    for (const ScaleStatements* row : rows) {
        for (const StatedFactor& factor : row->factors) {
            surplus_of_fractions[factor.role] +=
                factor.number < 1 ? 1 : (factor.number > 1 ? -1 : 0);
        }
    }
    for (const ScaleStatements* row : rows) {
        for (const StatedFactor& factor : row->factors) {
            if (factor.form == FactorForm::exact) {
                continue;
            }
            Notation& notation = notations_[{factor.role, factor.form}];
            if (const std::optional<bool> divides = shown_to_divide(factor, *row)) {
                ++(*divides ? notation.shown_to_divide : notation.shown_to_multiply);
            } else if (factor.number > 1 && !notation.doubtful &&
                       !surely_multiplies(factor, row->unit, surplus_of_fractions[factor.role])) {
                notation.doubtful = {factor.role, factor.form, factor.number, row->unit};
            }
        }
    }
    apply_option(sheet);
}

void FactorDirections::apply_option(Sheet& sheet) {
    const std::string& gain = sheet.options.gain;
    std::optional<StatedFactor> open;
    for (auto& [key, notation] : notations_) {
        if (notation.is_shown()) {
            notation.divides = notation.shown_to_divide > notation.shown_to_multiply;
        } else if (notation.doubtful) {
            notation.divides = gain == "divides";
            open = open ? open : notation.doubtful;
        }
    }
    if (open && gain.empty()) {
        const std::string factor = open->number.to_string();
        sheet.ask(
            fmt::format("the factor {0} may multiply or divide: give --gain divides if a "
                        "register of 2300 then means {1}{3}, or --gain multiplies if it means "
                        "{2}{3}",
                        factor, quotient(2300, open->number).rounded(6).to_string(),
                        (2300 * open->number).to_string(),
                        open->unit.empty() ? "" : ' ' + open->unit),
            "--gain", {"divides", "multiplies"});
    }
    for (auto& [key, notation] : notations_) {
        if (notation.is_shown() && !open && !gain.empty() &&
            notation.divides != (gain == "divides")) {
            sheet.remarks.push_back(fmt::format(
                "did not use --gain {}: the list's ranges or examples show the opposite", gain));
        } else if (!notation.is_shown() && !open && key.second == FactorForm::alone &&
                   (key.first == ColumnRole::scale || key.first == ColumnRole::gain)) {
            notation.divides = gain == "divides";
        }
    }
}

Decimal FactorDirections::scale_of(const StatedFactor& factor, const ScaleStatements& row) const {
    const bool divides =
        factor.form != FactorForm::exact &&
        shown_to_divide(factor, row).value_or(notations_.at({factor.role, factor.form}).divides);
    return divides ? quotient(1, factor.number) : factor.number;
}

} // namespace busbar::importer
