#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace busbar::importer {

struct CsvRecord {
    int line = 0;                   ///< Where the record begins.
    std::vector<std::string> cells; ///< Unquoted and trimmed, each on one line.
    bool unclosed = false;          ///< A quote in this record is never closed.

    /// Empty beyond the last cell.
    std::string cell(std::size_t column) const {
        return column < cells.size() ? cells[column] : "";
    }
};

/// False for an empty cell, and for a rule such as `---` under a header.
inline bool is_filled(const std::string& cell) {
    return cell.find_first_not_of("-=:") != std::string::npos;
}

/// Splits as RFC 4180 does, and also accepts what spreadsheets and people add: padding around a
/// quoted cell, and a quote inside a plain cell. If the separator is a blank, several blanks count
/// as one.
std::vector<CsvRecord> split_records(std::string_view text, char separator);

} // namespace busbar::importer
