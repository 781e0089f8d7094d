#pragma once

#include <string_view>
#include <vector>

#include "profile/codec/codec.hpp"

namespace busbar::importer {

struct StructureField {
    int first_register = 0;
    profile::Encoding encoding;
};

struct Structure {
    std::vector<StructureField> fields;
    int registers = 0;
};

/// Reads a format of Python's struct module, such as `>2h` or `>xBL`, for registers that are first
/// swapped as a whole by `swap`. Throws UnusableRow.
Structure parse_structure(std::string_view format, profile::ByteOrder swap);

} // namespace busbar::importer
