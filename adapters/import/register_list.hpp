#pragma once

#include <optional>
#include <set>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "import/import.hpp"
#include "modbus/exchange.hpp"
#include "model/decimal.hpp"
#include "profile/codec/codec.hpp"

namespace busbar::importer {

/// One point, whatever kind of list it came from.
struct Register {
    std::string name; ///< As the list spells it.
    std::string note;
    modbus::Table table = modbus::Table::holding;
    std::int64_t address = 0; ///< Counted from the list's `address_base`.
    bool hexadecimal = false;
    profile::Encoding encoding; ///< Its `gives`, `missing` and `flags` are not used.
    std::optional<Decimal> missing;
    std::string unit;
    std::optional<bool> counter; ///< None if the list does not say.
    std::optional<Duration> every;
    bool switchable = false; ///< The user's configuration already writes it.
    bool by_function_16 = false;
    bool read_back = true;
    bool writable = false; ///< The list says that it can be written.
};

/// Whether the value can have a scale and a unit.
bool is_number(const profile::Encoding& encoding);

/// Says why a row cannot be imported.
class UnusableRow : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

struct FileLocation {
    std::string file;
    int line = 0; ///< 0 for the file as a whole.
};

/// The registers and the remarks of one import.
class RegisterList {
public:
    explicit RegisterList(int address_base) : address_base_(address_base) {}

    /// Throws UnusableRow if a profile cannot hold the entry, or the list already has it.
    void add(Register entry);
    void skip(const FileLocation& location, const std::string& what, const std::string& why);
    void remark(const FileLocation& location, const std::string& text);

    int address_base() const { return address_base_; }
    const std::vector<Register>& registers() const { return registers_; }
    const std::vector<std::string>& remarks() const { return remarks_; }

private:
    int address_base_;
    std::vector<Register> registers_;
    std::set<std::string> identities_;
    std::vector<std::string> remarks_;
};

/// Both throw FileError for a list that is ambiguous without an option.
RegisterList from_sheet(std::string_view text, const std::string& file,
                        const ImportOptions& options);
RegisterList from_home_assistant(std::string_view text, const std::string& file,
                                 const ImportOptions& options);

std::string profile_text(const RegisterList& list, const std::string& model);

} // namespace busbar::importer
