#pragma once

#include <cmath>
#include <numbers>

#include "model/time.hpp"

namespace busbar::simulator {

inline double to_seconds(Duration duration) {
    return std::chrono::duration<double>(duration).count();
}

/// Varies smoothly between -1 and 1, in about `period` seconds, and does not repeat soon. The
/// result depends only on the time, so a simulation needs no timer and can calculate past values.
inline double smooth_noise(double seconds, double period, unsigned seed) {
    const double angle = (2 * std::numbers::pi * seconds / period) + (seed * 2.4);
    return (0.7 * std::sin(angle)) + (0.3 * std::sin(angle * std::numbers::e));
}

} // namespace busbar::simulator
