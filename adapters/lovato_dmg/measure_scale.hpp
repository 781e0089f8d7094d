#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>

#include "lovato_dmg/scale_history.hpp"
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
    bool is_power = false;
    std::string unit;
};

/// A coarse power scale counts in tenths instead of hundredths.
inline constexpr int coarse_factor = 10;

/// A meter's profile and its power scales, as they were known when a job began.
struct MeterScales {
    profile::ProfilePtr profile;
    ScalePeriods power_scales;

    /// The scale of the live point of that name. A measure without a live point stays raw.
    MeasureScale of(std::string_view name) const;
    /// Null for a power if the meter's power scale at that time is not known.
    Value value(const MeasureScale& measure, std::uint32_t raw, DeviceTime logged_at) const;
};

} // namespace busbar::lovato_dmg
