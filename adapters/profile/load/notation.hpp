#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "profile/names.hpp"
#include "yaml/node.hpp"

/// The small notations of a profile file. Each function that takes a node throws FileError.
namespace busbar::profile {

inline Origin origin_of(const yaml::Node& node) {
    return {node.file(), node.line()};
}

/// Decimal, or hexadecimal of up to 64 bits after `0x`.
std::optional<Decimal> parse_number(std::string_view text);
Decimal number_in(const yaml::Node& node);

struct Interval {
    int first = 0;
    int last = 0;
};

/// `8..15`, within these bounds.
Interval interval_in(const yaml::Node& node, int min, int max);

/// A word, or a list of words, where a run such as `1..32` or `A01..A60` stands for its members.
std::vector<std::string> words_in(const yaml::Node& node);

/// An option's value in the form that is compared: lower case, and a number without padding.
std::string option_value(std::string_view text);

const yaml::Node* find_ignoring_case(const yaml::Node& map, std::string_view key);
/// The keys of the map under `key`; none if there is no such map.
std::vector<std::string> keys_under(const yaml::Node& parent, std::string_view key);

} // namespace busbar::profile
