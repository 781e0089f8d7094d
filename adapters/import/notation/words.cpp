#include "import/notation/words.hpp"

#include <algorithm>

#include "support/text.hpp"

namespace busbar::importer {
namespace {

bool is_lower(char c) {
    return c >= 'a' && c <= 'z';
}

/// Nothing for a combining accent, and an underscore for a character that is not a letter.
std::string_view in_ascii(std::string_view character) {
    if (character.front() == '\xCC') {
        return "";
    }
    return meaning_of<std::string_view>(character, {{"a", "à á â ã ä å ą ă À Á Â Ã Ä Å Ą Ă"},
                                                    {"c", "ç ć č Ç Ć Č"},
                                                    {"e", "è é ê ë ę ě È É Ê Ë Ę Ě"},
                                                    {"i", "ì í î ï ı Ì Í Î Ï İ"},
                                                    {"n", "ñ ń ň Ñ Ń Ň"},
                                                    {"o", "ò ó ô õ ö ø ő Ò Ó Ô Õ Ö Ø Ő"},
                                                    {"u", "ù ú û ü ů ű µ μ Ù Ú Û Ü Ů Ű"},
                                                    {"y", "ý ÿ Ý"},
                                                    {"s", "ś š ş ș Ś Š Ş Ș"},
                                                    {"z", "ź ż ž Ź Ż Ž"},
                                                    {"l", "ł Ł"},
                                                    {"r", "ř Ř"},
                                                    {"g", "ğ Ğ"},
                                                    {"ss", "ß"},
                                                    {"ae", "æ Æ"},
                                                    {"oe", "œ Œ"},
                                                    {"_phi_", "φ ϕ Φ"},
                                                    {"_sum_", "Σ ∑"},
                                                    {"_delta_", "Δ"},
                                                    {"2", "²"},
                                                    {"3", "³"}})
        .value_or("_");
}

/// `ActivePower` is two words, and `kWh` one.
bool starts_word(std::string_view text, std::size_t at) {
    return at >= 2 && at + 1 < text.size() && text[at] >= 'A' && text[at] <= 'Z' &&
           is_lower(text[at - 2]) && is_lower(text[at - 1]) && is_lower(text[at + 1]);
}

} // namespace

std::string slug(std::string_view text) {
    std::string result;
    const auto put = [&](char c) {
        if (is_lower(c) || is_digit(c)) {
            result += c;
        } else if (!result.empty() && result.back() != '_') {
            result += '_';
        }
    };
    for (std::size_t at = 0; at < text.size();) {
        std::size_t size = 1;
        while (at + size < text.size() && (text[at + size] & 0xC0) == 0x80) {
            ++size;
        }
        if (starts_word(text, at)) {
            put('_');
        }
        const std::string_view character = text.substr(at, size);
        std::ranges::for_each(text::lower(size == 1 ? character : in_ascii(character)), put);
        at += size;
    }
    if (result.ends_with('_')) {
        result.pop_back();
    }
    return result;
}

std::string compact_slug(std::string_view text) {
    std::string result = slug(text);
    std::erase(result, '_');
    return result;
}

bool is_among(std::string_view word, std::string_view words) {
    while (!word.empty() && !words.empty()) {
        const std::string_view first = words.substr(0, words.find(' '));
        if (first == word) {
            return true;
        }
        words.remove_prefix(std::min(first.size() + 1, words.size()));
    }
    return false;
}

bool has_part(std::string_view text, std::string_view part) {
    return text.find(part) != std::string_view::npos;
}

bool has_word(std::string_view text, std::string_view words) {
    const std::string name = slug(text);
    const auto is_wanted = [&](std::string_view word) { return is_among(word, words); };
    return is_wanted(text::replaced(name, "_", "")) ||
           std::ranges::any_of(text::split(name, '_'), is_wanted);
}

bool has_any_part(std::string_view text, std::string_view parts) {
    return !parts.empty() && std::ranges::any_of(text::split(parts, ' '),
                                                 [&](auto part) { return has_part(text, part); });
}

bool is_blank(std::string_view cell) {
    return cell.empty() || is_among(text::lower(cell), "- -- --- – — / none") ||
           is_placeholder(cell);
}

bool is_placeholder(std::string_view cell) {
    return is_among(text::lower(cell), "n/a na n.a. #n/a #nv null nan");
}

} // namespace busbar::importer
