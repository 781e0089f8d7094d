#include <algorithm>
#include <iterator>

#include <utf8.h>

#include "support/file.hpp"
#include "support/text.hpp"

namespace busbar::text {

namespace {

/// Also removes the byte order mark.
std::string with_plain_line_ends(std::string_view text) {
    constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
    while (text.starts_with(byte_order_mark)) {
        text.remove_prefix(byte_order_mark.size());
    }
    std::string result;
    char previous = 0;
    for (const char c : text) {
        if (c != '\n' || previous != '\r') {
            result += c == '\r' ? '\n' : c;
        }
        previous = c;
    }
    return result;
}

// As in YAML 1.2, 5.2: UTF-16 starts with a byte order mark, or with an ASCII character.
bool is_utf16_big_endian(std::string_view bytes) {
    return bytes.starts_with("\xFE\xFF") || (bytes.size() >= 2 && bytes[0] == 0 && bytes[1] != 0);
}

bool is_utf16_little_endian(std::string_view bytes) {
    return bytes.starts_with("\xFF\xFE") || (bytes.size() >= 2 && bytes[0] != 0 && bytes[1] == 0);
}

/// Returns false at the first fault, when `out` holds the text before the fault.
bool convert_utf16(std::string_view bytes, std::string& out) {
    const std::size_t high = is_utf16_big_endian(bytes) ? 0 : 1;
    std::u16string units;
    for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) {
        units += static_cast<char16_t>(static_cast<unsigned char>(bytes[i + high]) << 8 |
                                       static_cast<unsigned char>(bytes[i + 1 - high]));
    }
    try {
        utf8::utf16to8(units.begin(), units.end(), std::back_inserter(out));
    } catch (const utf8::exception&) {
        return false;
    }
    return bytes.size() % 2 == 0;
}

} // namespace

bool is_utf8(std::string_view text) {
    return utf8::is_valid(text.begin(), text.end());
}

bool is_utf16(std::string_view bytes) {
    return is_utf16_big_endian(bytes) || is_utf16_little_endian(bytes);
}

std::string repair_utf8(std::string_view text) {
    // `utf8::replace_invalid` throws if the text ends in the middle of a character.
    const std::string padded = std::string(text) + ' ';
    std::string result;
    utf8::replace_invalid(padded.begin(), padded.end(), std::back_inserter(result));
    result.pop_back();
    return result;
}

std::string from_device(std::span<const std::uint8_t> bytes) {
    std::string result;
    for (const auto byte : bytes) {
        if (byte == 0) {
            break;
        }
        const bool control = byte < 0x20 || (byte >= 0x7F && byte < 0xA0);
        if (!control) {
            utf8::append(byte, std::back_inserter(result));
        }
    }
    return std::string(trim(result));
}

std::string from_file(std::string_view bytes, const std::string& file) {
    std::string valid;
    bool complete = false;
    if (is_utf16(bytes)) {
        complete = convert_utf16(bytes, valid);
    } else {
        valid.assign(bytes.begin(), utf8::find_invalid(bytes.begin(), bytes.end()));
        complete = valid.size() == bytes.size();
    }
    valid = with_plain_line_ends(valid);
    if (!complete) {
        throw FileError(
            file, 1 + static_cast<int>(std::ranges::count(valid, '\n')),
            "this line is not UTF-8: in your editor, choose 'Save as' with the encoding "
            "UTF-8, then check characters such as ° and é in the whole file");
    }
    return valid;
}

} // namespace busbar::text
