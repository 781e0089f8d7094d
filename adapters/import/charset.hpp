#pragma once

#include <string>
#include <string_view>

namespace busbar::importer {

struct DecodedText {
    std::string text;            ///< UTF-8 with LF line ends.
    std::string assumed_charset; ///< Empty if the file is Unicode.
};

/// Decodes a list that a spreadsheet saved in any charset. Throws FileError.
DecodedText decode_list(std::string_view bytes, const std::string& file);

} // namespace busbar::importer
