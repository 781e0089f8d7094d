#pragma once

#include <map>
#include <vector>

#include "import/sheet/scale_statements.hpp"

namespace busbar::importer {

/// Whether the factors of a list multiply or divide. All factors that one column writes in one form
/// work the same way, so a row that shows its direction also answers for the others.
class FactorDirections {
public:
    /// Asks where neither the list nor `--gain` gives the direction.
    FactorDirections(const std::vector<const ScaleStatements*>& rows, Sheet& sheet);

    /// The number that multiplies the register.
    Decimal scale_of(const StatedFactor& factor, const ScaleStatements& row) const;

private:
    struct Notation {
        int shown_to_multiply = 0;
        int shown_to_divide = 0;
        std::optional<StatedFactor> doubtful; ///< A factor that may well divide.
        bool divides = false;

        bool is_shown() const;
    };

    void apply_option(Sheet& sheet);

    std::map<std::pair<ColumnRole, FactorForm>, Notation> notations_;
};

} // namespace busbar::importer
