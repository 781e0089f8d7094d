#include "webhook/escaping.hpp"

#include <algorithm>
#include <cctype>

#include <fmt/core.h>

#include "model/json.hpp"
#include "support/text.hpp"

namespace busbar::webhook {
namespace {

bool is_ascii(unsigned char c) {
    return c < 0x80;
}

std::string one_line(std::string_view value) {
    std::string line(value);
    std::ranges::replace_if(line, is_control, ' ');
    return line;
}

/// Keeps letters, digits, `-` and `.`. Any other byte becomes the mark and two hex digits.
void append_encoded(std::string& out, unsigned char byte, char mark) {
    if (is_ascii(byte) && (std::isalnum(byte) != 0 || byte == '-' || byte == '.')) {
        out += static_cast<char>(byte);
    } else {
        out += fmt::format("{}{:02X}", mark, byte);
    }
}

std::string encoded_words(std::string_view value) {
    // A word has at most 75 characters: 12 of framing, and up to 12 for its last character.
    constexpr std::size_t full_word = 75 - 12 - 12;
    std::vector<std::string> words(1);
    for (const unsigned char byte : value) {
        const bool continues_character = (byte & 0xC0) == 0x80;
        if (words.back().size() > full_word && !continues_character) {
            words.emplace_back();
        }
        append_encoded(words.back(), byte, '=');
    }
    return "=?UTF-8?Q?" + text::join(words, "?= =?UTF-8?Q?") + "?=";
}

} // namespace

std::string json_escaped(std::string_view value) {
    const std::string quoted = Json(value).dump();
    return quoted.substr(1, quoted.size() - 2);
}

std::string percent_encoded(std::string_view value) {
    std::string encoded;
    for (const unsigned char byte : value) {
        append_encoded(encoded, byte, '%');
    }
    return encoded;
}

std::string xml_escaped(std::string_view value) {
    std::string escaped;
    for (const char c : one_line(value)) {
        const bool is_markup = std::string_view("<>&\"'").find(c) != std::string_view::npos;
        escaped += is_markup ? fmt::format("&#{};", int{c}) : std::string(1, c);
    }
    return escaped;
}

std::string header_encoded(std::string_view value) {
    const std::string line(text::trim(one_line(value)));
    // A receiver would decode a text that only looks like an encoded word.
    const bool is_plain = std::ranges::all_of(line, is_ascii) && line.find("=?") == line.npos;
    return is_plain ? line : encoded_words(line);
}

} // namespace busbar::webhook
