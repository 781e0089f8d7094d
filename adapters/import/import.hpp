#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// Makes a profile from a register list that a user already has. The import uses what the list
/// states, and checks each statement against the others. It asks for what changes a value and is
/// not certain.
namespace busbar::importer {

/// Options that supply what a list does not say. Each is empty unless it is given.
struct ImportOptions {
    std::string model;
    std::optional<int> address_base;
    std::optional<int> radix;
    std::string table;
    std::vector<std::string> types; ///< `TYPE`, or `WORD=TYPE` with an optional `*SCALE`.
    std::string order;
    std::string gain;                 ///< `multiplies` or `divides`
    std::string pairs;                ///< `join` or `separate`
    std::vector<std::string> columns; ///< `HEADING=MEANING`
    std::string hub;
    std::optional<int> unit_id;
    /// The unit id is that of a device to read, and need not be that of a list's only device.
    bool any_single_device = false;
};

struct ImportResult {
    std::string profile;
    /// `FILE:LINE: text` for each row that was skipped, and for each statement that was not used.
    std::vector<std::string> remarks;
    std::size_t points = 0;
};

/// `bytes` is a table in CSV or TSV, or a configuration of Home Assistant or ESPHome. Throws
/// FileError if it leaves a question open or has no usable row, and Error (bad_argument) for a bad
/// option.
ImportResult import_profile(std::string_view bytes, const std::string& file,
                            const ImportOptions& options);

} // namespace busbar::importer
