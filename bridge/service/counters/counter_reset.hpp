#pragma once

#include <string>
#include <vector>

#include "model/json.hpp"
#include "model/point.hpp"

namespace busbar::service {

/// A fall of a counter that has lasted, and is no wrap.
struct CounterReset {
    PointInfo point;
    Decimal from;
    Decimal to;
    std::string command; ///< The reset command that came just before it, or empty.
};

/// Whether the counter's name says that the device restarts it by itself: `energy_today`.
bool restarts_by_design(const PointInfo& counter);

/// The details of the events `counter_reset` for the counters that fell in one reading.
std::vector<Json> reset_details(std::vector<CounterReset> resets);

} // namespace busbar::service
