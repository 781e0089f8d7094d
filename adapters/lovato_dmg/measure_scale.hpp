#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>

#include "profile/profile.hpp"

/// The event log and the datalogger name a measure by a number, and hold it in 32 bits.
namespace busbar::lovato_dmg {

using NumberedNames = std::map<int, std::string>;

/// From a YAML map in which `4: current_{l1,l2}` names 4 and 5, and so does `4: counter_{1..2}`.
NumberedNames numbered_names(const yaml::Node& map);

/// How 32 logged bits stand for a measure.
struct MeasureScale {
    Decimal scale = 1;
    bool is_signed = true;
    std::string unit;

    Decimal value(std::uint32_t raw) const;
};

/// As the profile scales the live point of that name; raw if it has none.
MeasureScale scale_of(const profile::Profile& profile, std::string_view name);

} // namespace busbar::lovato_dmg
