#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// Makes a profile from a register list that a user already has.
namespace busbar::importer {

/// Options that supply what a list does not say. Each is empty unless it is given.
struct ImportOptions {
    std::string model;
    std::optional<int> address_base;
    std::optional<int> radix;
    std::string table;
    std::vector<std::string> types; ///< `TYPE`, or `WORD=TYPE` with an optional `*SCALE`.
    std::string order;
    std::string gain; ///< `multiplies` or `divides`
    std::string hub;
    std::optional<int> unit_id;
};

struct ImportResult {
    std::string profile;
    /// `FILE:LINE: text` for each row that was skipped and for each assumption.
    std::vector<std::string> remarks;
    std::size_t points = 0;
};

/// `bytes` is a Home Assistant configuration, or a table in CSV or TSV. Throws FileError if
/// it is ambiguous or has no usable row, and Error (bad_argument) for a bad option.
ImportResult import_profile(std::string_view bytes, const std::string& file,
                            const ImportOptions& options);

} // namespace busbar::importer
