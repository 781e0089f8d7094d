#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "yaml/node.hpp"

/// The small notations of a profile file. Whatever takes a node throws FileError.
namespace busbar::profile {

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

/// Replaces each `{name}`.
std::string substitute(std::string text, std::string_view name, std::string_view value);

/// Fails at `place` unless `name` is `[a-z0-9_]+`.
void check_name(const std::string& name, std::string_view what, const yaml::Node& place);

/// "THD voltage L1-L2" for `thd_voltage_l1_l2`.
std::string label_for(std::string_view name);

/// An option's value in the form that is compared: lower case, and a number without padding.
std::string option_value(std::string_view text);

const yaml::Node* find_ignoring_case(const yaml::Node& map, std::string_view key);
/// The keys of the map under `key`; none if there is no such map.
std::vector<std::string> keys_under(const yaml::Node& parent, std::string_view key);

} // namespace busbar::profile
