#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "import/import.hpp"
#include "import/question.hpp"
#include "import/sheet/records.hpp"

namespace busbar::importer {

using CsvRecords = std::span<const CsvRecord>;

/// What a column holds.
enum class ColumnRole {
    device,
    address,
    last_address,
    other_address, ///< The same addresses in another notation.
    table,
    function,
    type,
    sign,
    order,
    length,
    bit,
    access,
    multiplier,
    divisor,
    resolution, ///< Multiplies an integer, and is only the precision of a float.
    scale,      ///< May multiply or divide.
    gain,       ///< The same, but usually divides.
    exponent,
    decimals,
    display_format, ///< `FIX2` for two decimals.
    offset,
    formula,
    unit,
    missing, ///< The raw value that means "no value".
    raw_min, ///< The raw values that stand for `min` and `max`.
    raw_max,
    min,
    max,
    step,
    values, ///< A range, or the meaning of each number.
    name,
    other_name,
    note,
    other_note,
    ignore,
};

/// The columns of one table.
struct Columns {
    std::vector<std::string> headings;
    std::map<ColumnRole, std::size_t> positions;
    std::vector<std::string> unused; ///< The headings of columns that change no value.
    std::vector<Question> questions; ///< About unused columns that may change a value.
};

/// Finds what the columns mean, by their headings, their cells and the option `--column`.
class ColumnFinder {
public:
    /// Throws Error (bad_argument) for a bad `--column`.
    explicit ColumnFinder(const ImportOptions& options);

    /// How many of the record's cells are headings; 0 if the record cannot be a header.
    std::size_t headings_in(const CsvRecord& record) const;
    Columns columns_of(const CsvRecord& header, CsvRecords body) const;
    /// Throws Error (bad_argument) if `--column` names none of these headings.
    void check_given(const std::vector<std::string>& headings) const;

private:
    std::optional<ColumnRole> given_role(const std::string& heading) const;

    std::map<std::string, ColumnRole> given_; ///< By the heading in lower case.
    bool prefers_numbered_;
};

} // namespace busbar::importer
