#include "support/text.hpp"

#include <algorithm>
#include <charconv>
#include <numeric>

namespace busbar::text {

namespace {

char lower_letter(char c) {
    return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}

/// The number of slips of the finger: a wrong, missing or extra letter, or two swapped letters.
std::size_t edit_distance(std::string_view from, std::string_view to) {
    std::vector<std::size_t> row(to.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    std::vector<std::size_t> above = row;
    std::vector<std::size_t> two_above = row;
    for (std::size_t f = 1; f <= from.size(); ++f) {
        two_above.swap(above);
        above.swap(row);
        row[0] = f;
        for (std::size_t t = 1; t <= to.size(); ++t) {
            const std::size_t replaced = above[t - 1] + (from[f - 1] == to[t - 1] ? 0 : 1);
            row[t] = std::min({replaced, above[t] + 1, row[t - 1] + 1});
            if (f > 1 && t > 1 && from[f - 1] == to[t - 2] && from[f - 2] == to[t - 1]) {
                row[t] = std::min(row[t], two_above[t - 2] + 1);
            }
        }
    }
    return row.back();
}

} // namespace

std::string_view trim(std::string_view text) {
    constexpr std::string_view blanks = " \t\r\n";
    const auto first = text.find_first_not_of(blanks);
    if (first == std::string_view::npos) {
        return {};
    }
    return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::string lower(std::string_view text) {
    std::string result(text);
    std::ranges::transform(result, result.begin(), lower_letter);
    return result;
}

bool equal_ignoring_case(std::string_view left, std::string_view right) {
    return std::ranges::equal(left, right, {}, lower_letter, lower_letter);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> parts;
    for (;;) {
        const auto end = text.find(separator);
        parts.push_back(text.substr(0, end));
        if (end == std::string_view::npos) {
            return parts;
        }
        text.remove_prefix(end + 1);
    }
}

std::string replaced(std::string_view text, std::string_view from, std::string_view to) {
    std::string result(text);
    for (auto at = result.find(from); at != std::string::npos;
         at = result.find(from, at + to.size())) {
        result.replace(at, from.size(), to);
    }
    return result;
}

std::string join_some(std::vector<std::string> items, std::size_t most) {
    const std::size_t count = items.size();
    items.resize(std::min(count, most));
    return join(items) + (count > most ? " and " + std::to_string(count - most) + " more" : "");
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
    std::string result;
    for (const auto& part : parts) {
        if (&part != parts.data()) {
            result += separator;
        }
        result += part;
    }
    return result;
}

std::optional<std::int64_t> parse_integer(std::string_view text) {
    const bool negative = text.starts_with('-');
    if (negative || text.starts_with('+')) {
        text.remove_prefix(1);
    }
    const bool hexadecimal = text.starts_with("0x") || text.starts_with("0X");
    text.remove_prefix(hexadecimal ? 2 : 0);

    std::int64_t value = 0;
    const char* last = text.data() + text.size();
    const auto [end, error] = std::from_chars(text.data(), last, value, hexadecimal ? 16 : 10);
    if (error != std::errc() || end != last || text.starts_with('-')) {
        return std::nullopt;
    }
    return negative ? -value : value;
}

std::string hex(std::span<const std::uint8_t> bytes) {
    constexpr std::string_view digits = "0123456789ABCDEF";
    std::string result;
    for (const auto byte : bytes) {
        if (!result.empty()) {
            result += ' ';
        }
        result += digits[byte >> 4];
        result += digits[byte & 0xF];
    }
    return result;
}

bool is_id(std::string_view text) {
    constexpr std::size_t longest_id = 128;
    return !text.empty() && text.size() <= longest_id &&
           text.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-") ==
               std::string_view::npos;
}

std::string suggestion(std::string_view misspelt, const std::vector<std::string>& known) {
    constexpr std::size_t longest_word = 64;
    constexpr std::size_t longest_list = 24;
    const std::string word = lower(misspelt.substr(0, longest_word));
    const std::string* nearest = nullptr;
    std::size_t least = std::max<std::size_t>(1, word.size() / 3) + 1;
    for (const auto& candidate : known) {
        const auto distance = edit_distance(word, lower(candidate));
        if (distance < least && distance < candidate.size()) {
            least = distance;
            nearest = &candidate;
        }
    }
    if (nearest != nullptr) {
        return "; did you mean '" + *nearest + "'?";
    }
    if (known.empty() || known.size() > longest_list) {
        return "";
    }
    return "; expected one of: " + join(known);
}

} // namespace busbar::text
