#pragma once

#include <cstddef>

#include "support/async/backoff.hpp"

namespace busbar::service {

/// For retrying a device or a group that keeps failing. Its longest delay leaves a probe the time
/// to answer within ten seconds.
inline async::Backoff poll_backoff() {
    return {std::chrono::milliseconds(500), std::chrono::seconds(8)};
}

/// The instants at which a group is due. They lie on ticks of 100 ms where the period allows, so a
/// large fleet shares ten wake-ups a second, and `rank` spreads the devices over those ticks.
class PollSchedule {
public:
    /// For a group that was read at `now`.
    PollSchedule(Duration period, std::size_t rank, Instant now);

    /// After a read that was due at `due` and ended at `now`. Missed polls are skipped.
    Instant next(Instant due, Instant now) const;

private:
    Duration period_;
    Instant origin_;
};

} // namespace busbar::service
