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

/// A meter's profile and its power scale, as they were when a job began.
struct MeterScales {
    profile::ProfilePtr profile;
    profile::Rescales rescales;

    /// The scale of the live point of that name. A measure without a live point stays raw.
    MeasureScale of(std::string_view name) const;
};

} // namespace busbar::lovato_dmg
