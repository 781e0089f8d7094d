#include "import/notation/tokens.hpp"

#include <cctype>

#include "import/notation/words.hpp"

namespace busbar::importer {
namespace {

/// Also the characters of units, such as `°` and `%`.
bool is_word_character(char c) {
    const auto byte = static_cast<unsigned char>(c);
    return byte >= 0x80 || std::isalpha(byte) != 0 || c == '%';
}

std::size_t end_of_number(std::string_view text, std::size_t at, std::string_view marks) {
    const bool hexadecimal = text.substr(at, 2) == "0x";
    for (at += hexadecimal ? 2 : 0; at < text.size(); ++at) {
        const bool inner_mark =
            has_part(marks, text.substr(at, 1)) && at + 1 < text.size() && is_digit(text[at + 1]);
        if (hexadecimal ? std::isxdigit(static_cast<unsigned char>(text[at])) == 0
                        : !is_digit(text[at]) && !inner_mark) {
            break;
        }
    }
    return at;
}

} // namespace

Tokens::Tokens(std::string_view text, std::string_view marks) {
    bool attached = false;
    for (std::size_t at = 0; at < text.size();) {
        std::size_t end = at + 1;
        Token::Kind kind = Token::Kind::symbol;
        if (is_digit(text[at])) {
            kind = Token::Kind::number;
            end = end_of_number(text, at, marks);
        } else if (is_word_character(text[at])) {
            kind = Token::Kind::word;
            while (end < text.size() && is_word_character(text[end])) {
                ++end;
            }
        }
        const bool blank = static_cast<unsigned char>(text[at]) <= ' ';
        if (!blank) {
            tokens_.push_back({kind, text.substr(at, end - at), attached});
        }
        attached = !blank;
        at = end;
    }
}

} // namespace busbar::importer
