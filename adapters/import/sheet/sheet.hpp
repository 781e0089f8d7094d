#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "import/notation/numbers.hpp"
#include "import/question.hpp"
#include "import/register_list.hpp"
#include "import/sheet/columns.hpp"

namespace busbar::importer {

/// A row of a table, and the point that the steps of the import make from it.
struct SheetRow {
    CsvRecord record;
    std::shared_ptr<const Columns> columns;
    std::optional<WrittenAddress> address;    ///< None if its cell holds no address.
    std::optional<modbus::Table> title_table; ///< Named by the last title above the row.
    bool misaligned = false;                  ///< Its cells do not line up with the headings.

    Register entry;
    std::optional<int> length; ///< The registers that its addresses span, if it states the last.
    bool has_order = false;    ///< The row states its word order.
    std::string problem;       ///< Why the row is skipped; empty if it is not.

    bool has(ColumnRole role) const { return columns->positions.contains(role); }
    /// Both are empty if the table has no such column.
    std::string cell(ColumnRole role) const;
    std::string heading(ColumnRole role) const;
    /// Its names and notes that are not blank.
    std::vector<std::string> texts() const;
};

struct Sheet {
    ImportOptions options;
    int header_line = 0;
    std::vector<SheetRow> rows;      ///< The rows under a header that are not blank.
    std::vector<std::string> titles; ///< The text of each record that is no header and no register.
    std::vector<std::string> headings;
    std::vector<std::string> unused_headings;
    bool iobroker = false; ///< An export of ioBroker's Modbus adapter.
    bool sunspec = false;  ///< It has SunSpec's scale factor registers.

    int address_base = 0;
    std::optional<int> base_option; ///< As in RegisterList.
    std::vector<Question> questions;
    std::vector<std::string> remarks; ///< About the whole list.

    void ask(std::string text, std::string option = {}, std::vector<std::string> answers = {});

    /// Runs `step` on each row that is not skipped. A row for which it throws UnusableRow is
    /// skipped from then on.
    template <typename Step>
    void for_each_row(Step step) {
        for (SheetRow& row : rows) {
            try {
                if (row.problem.empty()) {
                    step(row);
                }
            } catch (const UnusableRow& why) {
                row.problem = why.what();
            }
        }
    }
};

/// Finds the separator, the header rows and the meaning of the columns. Throws FileError.
Sheet read_sheet(std::string_view text, const std::string& file, const ImportOptions& options);

// The steps, in their order. After a question, each goes on with a likely answer, so that the user
// gets all questions at once.

/// The table and the address of each row.
void read_addresses(Sheet& sheet);
/// The type, the length and the bits.
void read_types(Sheet& sheet);
/// Makes one value from the rows of its high word and its low word.
void join_word_pairs(Sheet& sheet);
/// Checks the lengths against the distances between the addresses.
void check_spacing(Sheet& sheet);
/// The scale, the offset, the unit and the states.
void read_scales(Sheet& sheet);
/// The same for ioBroker, whose columns have one documented meaning.
void read_iobroker_scales(Sheet& sheet);
/// Finds the row of each scale that is in another register.
void link_exponents(Sheet& sheet);
/// The word order of the values that do not state their own.
void read_word_order(Sheet& sheet);

} // namespace busbar::importer
