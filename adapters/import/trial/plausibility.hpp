#pragma once

#include "profile/profile.hpp"

namespace busbar::importer {

enum class Verdict {
    unknown, ///< Nothing is known about such a value, or it is 0, which any register may hold.
    plausible,
    implausible,
};

/// Whether a low-voltage plant could show this value for the point's unit.
Verdict judge(const profile::Point& point, Decimal value);

} // namespace busbar::importer
