#pragma once

#include <string>
#include <vector>

#include "model/json.hpp"
#include "model/time.hpp"
#include "support/time_zone.hpp"

namespace busbar {

enum class CsvDialect {
    comma,     ///< RFC 4180, for programs and English spreadsheets.
    semicolon, ///< Decimal commas and a byte order mark, for Italian or Spanish spreadsheets.
};

/// Spreadsheets read a time only without a zone, and with a blank for the T.
std::string spreadsheet_time(Timestamp time, const TimeZone& zone);

/// Turns JSON objects into CSV lines. The members of a nested object get a column each, and text
/// that a spreadsheet would run as a formula gets a leading apostrophe.
class CsvTable {
public:
    explicit CsvTable(CsvDialect dialect) : dialect_(dialect) {}

    /// Adds the row's columns that are new. Call this for every row before calling `header`.
    void learn_columns(const Json& row);

    /// `units` has a text under the key of each column that is to show one: `voltage (V)`.
    std::string header(const Json& units = {}) const;
    std::string line(const Json& row) const;

private:
    struct CsvColumn {
        std::string parent; ///< The nested object's key, or empty.
        std::string key;

        bool operator==(const CsvColumn&) const = default;
    };

    std::string cell(const Json& value) const;
    std::string join(const std::vector<std::string>& cells) const;

    CsvDialect dialect_;
    std::vector<CsvColumn> columns_;
};

} // namespace busbar
