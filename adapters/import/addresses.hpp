#pragma once

#include <string>
#include <vector>

#include "import/numbers.hpp"
#include "import/register_list.hpp"
#include "import/sheet.hpp"

namespace busbar::importer {

/// Finds the table and the address of each row. The radix and the base depend on the whole column.
class SheetAddresses {
public:
    /// Adds a message to `questions` for each thing that the sheet does not say.
    SheetAddresses(const std::vector<SheetRow>& rows, const ImportOptions& options,
                   std::vector<std::string>& questions);

    int address_base() const { return base_; }
    /// What was assumed about the addresses; empty if nothing was assumed.
    const std::string& assumption() const { return assumption_; }
    /// None if no cell, title or option names a table. Throws UnusableRow for an unknown table.
    std::optional<modbus::Table> table_of(const SheetRow& row) const;
    /// Sets the table and the address. Throws UnusableRow.
    void set_address(const SheetRow& row, Register& entry) const;

private:
    void choose_radix(const std::vector<WrittenAddress>& addresses, const std::string& heading,
                      std::vector<std::string>& questions);
    void choose_base(const std::vector<WrittenAddress>& addresses, const std::string& heading,
                     std::vector<std::string>& questions);

    const ImportOptions* options_;
    int radix_ = 10;
    int base_ = 0;
    bool numbered_ = false; ///< The first digit of each address is its table.
    bool has_bits_ = false; ///< Some address is written as REGISTER.BIT.
    std::string assumption_;
};

} // namespace busbar::importer
