#pragma once

#include <string_view>

#include "profile/load/load_budget.hpp"
#include "profile/variant.hpp"
#include "yaml/node.hpp"

namespace busbar::profile {

/// Resolves the conditions of a profile file for one variant. It serves a family's other YAML
/// files too, such as parameter tables. Throws FileError for a condition that names nothing known.
class Selector {
public:
    Selector() = default;
    /// `file` is the profile's root, which declares the models, sets and options. Each condition
    /// is charged to the `budget`, if there is one.
    Selector(yaml::Node file, Variant variant, LoadBudget* budget = nullptr);

    /// A condition such as `dmg300>=5`, or the name of a set.
    bool holds(std::string_view condition) const;
    /// Whether the map's `when` and `unless` include it in this variant.
    bool admits(const yaml::Node& map) const;
    /// The node itself, or if it is a map of conditions the first value whose condition holds.
    const yaml::Node& column(const yaml::Node& node) const;

private:
    bool holds(std::string_view condition, const yaml::Node& place, int depth) const;
    bool term_holds(std::string_view term, const yaml::Node& place, int depth) const;
    bool any_holds(const yaml::Node& conditions, int depth) const;

    yaml::Node file_;
    Variant variant_;
    LoadBudget* budget_ = nullptr;
};

} // namespace busbar::profile
