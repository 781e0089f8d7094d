#pragma once

#include <map>
#include <optional>
#include <string>

#include "model/decimal.hpp"

namespace busbar::profile {

struct Encoding;
struct Point;
struct WriteCommand;

/// What a device's settings do to the points that have a tag: value × factor + offset.
struct Rescale {
    Decimal factor = 1;
    Decimal offset;
    std::optional<int> round_to;     ///< Decimals.
    std::optional<std::string> unit; ///< Replaces the points' own unit.

    /// For a device that gives °F where the profile says °C.
    static Rescale from_fahrenheit();

    bool operator==(const Rescale&) const = default;
};

/// By tag.
using Rescales = std::map<std::string, Rescale>;

Encoding rescaled(Encoding encoding, const Rescale& rescale);
/// Also changes the point's decimals and unit.
Point rescaled(Point point, const Rescales& rescales);
/// Also changes the range, step and unit of the command's number.
WriteCommand rescaled(WriteCommand command, const Rescales& rescales);

} // namespace busbar::profile
