#pragma once

#include "history/archive.hpp"
#include "history/history.hpp"

namespace busbar::history {

/// Polls the past up to `now`, and stores the readings: those of the last day by the minute, and
/// the others by the quarter.
void store_past(Archive& archive, const Past& past, const std::vector<std::string>& points,
                Moment now);

} // namespace busbar::history
