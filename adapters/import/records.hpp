#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace busbar::importer {

struct CsvRecord {
    int line = 0;                   ///< Where it begins.
    std::vector<std::string> cells; ///< Unquoted and trimmed, each on one line.
    bool unclosed = false;          ///< A quote in it runs to the end of the file.
};

/// Splits as RFC 4180 does, and forgives what spreadsheets and people add: padding around a
/// quoted cell, and a quote inside a plain one. A run of blanks is one separator.
std::vector<CsvRecord> split_records(std::string_view text, char separator);

} // namespace busbar::importer
