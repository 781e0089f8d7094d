#include "lovato_dmg/power_scale.hpp"

#include <array>

namespace busbar::lovato_dmg {

namespace {

constexpr auto trusted_for = std::chrono::seconds(30);
/// A wrong scale is wrong by a factor of ten. This ratio is halfway between 1 and 10.
constexpr double tolerated_ratio = 3;

struct PhasePoints {
    std::string_view voltage;
    std::string_view current;
    std::string_view apparent_power;
};

constexpr std::array<PhasePoints, 3> phases{{{"voltage_l1", "current_l1", "apparent_power_l1"},
                                             {"voltage_l2", "current_l2", "apparent_power_l2"},
                                             {"voltage_l3", "current_l3", "apparent_power_l3"}}};

double number(const Value& value) {
    return value.is_number() ? value.number().to_double() : 0;
}

/// Whether apparent power is about voltage times current, whose scales are fixed. None if no
/// phase has a load.
std::optional<bool> powers_agree(const profile::Readout& live) {
    for (const PhasePoints& phase : phases) {
        const double expected = number(live.get(phase.voltage)) * number(live.get(phase.current));
        const double reported = number(live.get(phase.apparent_power));
        if (expected > 0 && reported > 0) {
            return reported < expected * tolerated_ratio && expected < reported * tolerated_ratio;
        }
    }
    return std::nullopt;
}

} // namespace

bool PowerScaleWatch::due(const profile::Readout& live, Instant now) {
    // Only a change counts, so that a meter whose powers never agree causes no extra reads.
    const bool agree = powers_agree(live).value_or(powers_agreed_);
    const bool changed = std::exchange(powers_agreed_, agree) != agree;
    return changed || !read_at_ || now - *read_at_ >= trusted_for;
}

} // namespace busbar::lovato_dmg
