#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

/// Compares the words of a register list, whatever their letter case, accents and punctuation.
namespace busbar::importer {

constexpr bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

/// `summe_strome` for "Summe Ströme". Empty if it has no Latin letter or digit.
std::string slug(std::string_view text);
/// The slug without its underscores.
std::string compact_slug(std::string_view text);
/// Whether `word` is one of the blank-separated `words`.
bool is_among(std::string_view word, std::string_view words);
/// Whether the text has one of the blank-separated words, or equals one without its blanks.
bool has_word(std::string_view text, std::string_view words);
bool has_part(std::string_view text, std::string_view part);
bool has_any_part(std::string_view text, std::string_view parts);

/// Empty, a dash, or a placeholder.
bool is_blank(std::string_view cell);
/// Such as `n/a` or `NaN`, which may also stand for something that was lost.
bool is_placeholder(std::string_view cell);

/// A meaning, and its blank-separated spellings.
template <typename Meaning>
using Spellings = std::initializer_list<std::pair<Meaning, std::string_view>>;

template <typename Meaning>
std::optional<Meaning> meaning_of(std::string_view word, Spellings<Meaning> spellings) {
    for (const auto& [meaning, words] : spellings) {
        if (is_among(word, words)) {
            return meaning;
        }
    }
    return std::nullopt;
}

} // namespace busbar::importer
