#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "modbus/exchange.hpp"
#include "profile/load/selector.hpp"

namespace busbar::profile {

/// The `defaults` of the sections around a row, outermost first.
using Defaults = std::vector<const yaml::Node*>;

/// A point's or a command's keys, with the defaults filled in and the conditions resolved.
/// It refers to its arguments. Every accessor throws FileError.
class ProfileRow {
public:
    ProfileRow(const yaml::Node& node, const Defaults& defaults, const Selector& selector)
        : node_(&node), defaults_(&defaults), selector_(&selector) {}

    const yaml::Node& node() const { return *node_; }
    const Selector& selector() const { return *selector_; }
    [[noreturn]] void fail(const std::string& cause) const { node_->fail(cause); }

    /// Of the row and its defaults, as yaml::Node gives it.
    std::size_t expanded_size() const;

    /// Nullptr if the key is absent or null.
    const yaml::Node* find(std::string_view key) const;
    /// For a key whose value is a map, and so cannot be a map of conditions.
    const yaml::Node* find_map(std::string_view key) const;
    const yaml::Node& require(std::string_view key) const;
    /// The row itself gives the key, not a default.
    bool owns(std::string_view key) const;

    std::string text(std::string_view key, std::string fallback = {}) const;
    bool flag(std::string_view key, bool fallback = false) const;
    int integer(std::string_view key, int min, int max, int fallback) const;
    std::optional<Decimal> number(std::string_view key) const;

    /// Fails if the row itself gives one of these keys, which make no sense for `what`. Defaults
    /// that make no sense for a row are ignored.
    void refuse(std::initializer_list<std::string_view> keys, std::string_view what) const;

private:
    const yaml::Node* node_;
    const Defaults* defaults_;
    const Selector* selector_;
};

/// The entry itself or, of a list of them, the first that the variant admits; nullptr if none.
const yaml::Node* admitted(const yaml::Node& entry, const Selector& selector);

/// The defaults that hold inside `section`, whose own may have only the `known` keys.
Defaults defaults_inside(const yaml::Node& section, Defaults outer,
                         const std::vector<std::string>& known);

modbus::Table table_in(const yaml::Node& node);

} // namespace busbar::profile
