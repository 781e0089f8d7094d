#pragma once

#include <map>
#include <string>

#include "model/decimal.hpp"
#include "support/chrono.hpp"

namespace busbar::service {
struct Reading;
}

namespace busbar::delivery {

/// How far a number may differ from the number last sent, and still count as unchanged.
struct Deadband {
    Decimal amount;
    bool percent = false; ///< A share of the number last sent, not an amount in the point's unit.

    bool operator==(const Deadband&) const = default;
};

struct OnChange {
    Duration heartbeat = std::chrono::minutes(1);
    std::map<std::string, Deadband> deadbands; ///< By point name, unit or `default`.

    bool operator==(const OnChange&) const = default;
};

/// Whether any value has left its deadband. Only numbers have a deadband. `default` does not apply
/// to counters, because a few percent of a counter are days of consumption.
bool has_changed(const service::Reading& sent, const service::Reading& now, const OnChange& rules);

/// Whether more than numbers differ: a mode, an alarm, a value to or from null, or the points.
bool has_changed_state(const service::Reading& sent, const service::Reading& now);

} // namespace busbar::delivery
