#pragma once

#include <optional>
#include <string>
#include <vector>

#include "import/notation/prose.hpp"
#include "import/sheet/sheet.hpp"

namespace busbar::importer {

/// A factor, and where and how the row writes it.
struct StatedFactor {
    ColumnRole role = ColumnRole::scale;
    FactorForm form = FactorForm::exact;
    Decimal number;
    std::string unit; ///< The unit that is written with it.
};

/// Everything that one row states about its scale.
struct ScaleStatements {
    std::vector<StatedFactor> factors;
    std::optional<int> decimals;
    std::string unit;
    std::optional<StatedRange> range;
    /// The scale that an example shows, or a range that is the whole range of a register.
    std::optional<Decimal> shown;
    std::optional<Decimal> offset; ///< What a raw range and its scaled range show.
    std::string formula;
    std::string scale_register; ///< The name of the row that holds its power of ten.
};

/// `mark` is the list's decimal mark. Throws UnusableRow for a cell that cannot be understood.
ScaleStatements scale_statements_of(SheetRow& row, const Sheet& sheet, char mark);

} // namespace busbar::importer
