#pragma once

#include <map>
#include <string>
#include <vector>

#include "import/names.hpp"
#include "import/numbers.hpp"
#include "import/register_list.hpp"
#include "import/sheet.hpp"

namespace busbar::importer {

/// How a sheet's rows are to be decoded: their types, lengths, orders, scales and units.
class SheetTypes {
public:
    /// Adds a message to `questions` for each thing that the sheet does not say.
    /// Throws Error (bad_argument) for a bad `--type`.
    SheetTypes(const std::vector<SheetRow>& rows, const ImportOptions& options,
               std::vector<std::string>& questions);

    /// Whether the row, or an option, gives the row's type.
    bool knows_type(const SheetRow& row) const { return meaning_of(row).has_value(); }
    /// What to ask when no row's type is known.
    static std::string question_about(const std::vector<SheetRow>& rows);
    bool knows_order(const SheetRow& row) const;
    /// Sets the encoding and the unit of an entry that has its table. Throws UnusableRow.
    void set_encoding(const SheetRow& row, Register& entry) const;

private:
    struct Meaning {
        TypeWord word;
        Decimal scale = 1;
    };

    void add_option(const std::string& option);
    std::optional<Meaning> meaning_of(const SheetRow& row) const;
    bool lengths_are_bytes(const std::vector<SheetRow>& rows) const;
    std::optional<int> registers_in(const SheetRow& row) const;
    profile::Encoding layout_of(const SheetRow& row) const;
    Decimal factor_of(const Scaling& scaling, bool vague_heading) const;
    void scale(const SheetRow& row, Register& entry) const;

    const ImportOptions* options_;
    std::map<std::string, Meaning> given_; ///< By the word; "" for rows without a type.
    bool bytes_ = false;
    char mark_ = 0;
};

} // namespace busbar::importer
