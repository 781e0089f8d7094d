#include "profile/load/notation.hpp"

#include <charconv>

#include <fmt/core.h>

#include "support/text.hpp"

namespace busbar::profile {
namespace {

constexpr std::string_view run_mark = "..";
constexpr std::int64_t longest_run = 2000;
constexpr std::size_t longest_run_text = 200;
constexpr std::size_t most_words = 32'000; // The flags that one read can hold.

/// `A07` is the stem `A` and 7, written with two digits.
struct Numbered {
    std::string_view stem;
    std::optional<std::int64_t> number;
    std::size_t digits = 0;
};

Numbered numbered(std::string_view word) {
    word = text::trim(word);
    const std::size_t stem_size = word.find_last_not_of("0123456789") + 1;
    return {word.substr(0, stem_size), text::parse_integer(word.substr(stem_size)),
            word.size() - stem_size};
}

void append_run(const yaml::Node& node, std::vector<std::string>& words) {
    const std::string_view run = node.text();
    const std::size_t mark = run.find(run_mark);
    const Numbered first = numbered(run.substr(0, mark));
    const Numbered last = numbered(run.substr(mark + run_mark.size()));
    if (run.size() > longest_run_text || !first.number || !last.number || first.stem != last.stem ||
        *last.number < *first.number || *last.number - *first.number >= longest_run) {
        node.fail(fmt::format("'{}' is not a rising range such as 1..32 or A01..A60, of at most {}",
                              run, longest_run));
    }
    for (std::int64_t step = 0; step <= *last.number - *first.number; ++step) {
        words.push_back(fmt::format("{}{:0{}}", first.stem, *first.number + step, first.digits));
    }
}

} // namespace

std::optional<Decimal> parse_number(std::string_view text) {
    text = text::trim(text);
    if (!text.starts_with("0x") && !text.starts_with("0X")) {
        return Decimal::parse(text);
    }
    const std::string_view digits = text.substr(2);
    std::uint64_t number = 0;
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), number, 16);
    if (error != std::errc() || end != digits.end()) {
        return std::nullopt;
    }
    return Decimal(number);
}

Decimal number_in(const yaml::Node& node) {
    const std::optional<Decimal> number = parse_number(node.text());
    return number ? *number : node.number();
}

Interval interval_in(const yaml::Node& node, int min, int max) {
    const std::string_view both = node.text();
    if (const std::size_t mark = both.find(run_mark); mark != std::string_view::npos) {
        const auto first = text::parse_integer(text::trim(both.substr(0, mark)));
        const auto last = text::parse_integer(text::trim(both.substr(mark + run_mark.size())));
        if (first && last && min <= *first && *first <= *last && *last <= max) {
            return {static_cast<int>(*first), static_cast<int>(*last)};
        }
    }
    node.fail(fmt::format("'{}' must be FIRST..LAST, rising and within {}..{}, not '{}'",
                          node.key(), min, max, both));
}

std::vector<std::string> words_in(const yaml::Node& node) {
    std::vector<std::string> words;
    for (const yaml::Node& item : node.one_or_many()) {
        if (item.text().find(run_mark) == std::string::npos) {
            words.push_back(item.text());
        } else {
            append_run(item, words);
        }
        if (words.size() > most_words) {
            node.fail(fmt::format("'{}' has more than {} words", node.key(), most_words));
        }
    }
    if (words.empty()) {
        node.fail(fmt::format("'{}' is empty", node.key()));
    }
    return words;
}

std::string option_value(std::string_view text) {
    const std::optional<std::int64_t> number = text::parse_integer(text);
    return number ? std::to_string(*number) : text::lower(text);
}

const yaml::Node* find_ignoring_case(const yaml::Node& map, std::string_view key) {
    for (const yaml::Node& entry : map.entries()) {
        if (text::equal_ignoring_case(entry.key(), key)) {
            return &entry;
        }
    }
    return nullptr;
}

std::vector<std::string> keys_under(const yaml::Node& parent, std::string_view key) {
    std::vector<std::string> keys;
    if (const yaml::Node* map = parent.find(key)) {
        for (const yaml::Node& entry : map->entries()) {
            keys.push_back(entry.key());
        }
    }
    return keys;
}

} // namespace busbar::profile
