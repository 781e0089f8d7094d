#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "import/import.hpp"
#include "import/numbers.hpp"
#include "modbus/exchange.hpp"

namespace busbar::importer {

/// What a column holds, in the order in which roles are assigned to columns.
enum class ColumnRole {
    device,
    address,
    table,
    function,
    type,
    sign,
    order,
    length,
    bit,
    access,
    scale,
    divisor,
    gain,
    decimals,
    offset,
    formula,
    unit,
    name,
    note,
};

/// Text for each role; empty where there is no such column.
class ByRole {
public:
    std::string& operator[](ColumnRole role) { return texts_.at(static_cast<std::size_t>(role)); }
    const std::string& operator[](ColumnRole role) const {
        return texts_.at(static_cast<std::size_t>(role));
    }

private:
    std::array<std::string, static_cast<std::size_t>(ColumnRole::note) + 1> texts_;
};

struct SheetRow {
    int line = 0;
    ByRole cells;
    std::shared_ptr<const ByRole> headings;
    std::optional<WrittenAddress> address;    ///< None if its cell holds no address.
    std::optional<modbus::Table> title_table; ///< Named by the last title above the row.
    std::string first_cell;                   ///< The first cell that is not empty.
    bool misaligned = false;                  ///< Its cells do not line up with the headings.
};

struct Sheet {
    int header_line = 0;
    std::vector<SheetRow> rows; ///< The rows under a header that are not blank.
    std::vector<std::string> unused_headings;
    std::string unnamed_scales; ///< The heading of an unused column that seems to hold the scales.
};

/// Finds the separator, the header rows and the meaning of the columns. Throws FileError.
Sheet read_sheet(std::string_view text, const std::string& file, const ImportOptions& options);

/// Whether a heading has one of these blank-separated words, or equals one without its blanks.
bool has_word(std::string_view heading, std::string_view words);

} // namespace busbar::importer
