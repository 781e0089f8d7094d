#pragma once

#include <limits>
#include <map>
#include <string>

namespace busbar::profile {

/// Everything that selects one register map from a profile file.
struct Variant {
    static constexpr int newest = std::numeric_limits<int>::max();

    std::string model;
    int firmware = newest;
    std::map<std::string, std::string> options; ///< An option that is left out has its default.

    bool operator==(const Variant&) const = default;
};

} // namespace busbar::profile
