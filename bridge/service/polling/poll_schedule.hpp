#pragma once

#include <cstddef>

#include "model/time.hpp"

/// When to poll, as arithmetic on given instants.
namespace busbar::service {

/// The pauses between tries at something that keeps failing: half a second, doubling up to eight.
class Backoff {
public:
    Duration next();
    void reset() { last_ = {}; }

private:
    Duration last_{};
};

/// The instants at which a group is due. They lie on ticks of 100 ms where the period allows, so a
/// large fleet shares ten wake-ups a second, and `rank` spreads the devices over those ticks.
class PollSchedule {
public:
    /// For a group that was read at `now`.
    PollSchedule(Duration period, std::size_t rank, Instant now);

    /// After a read that was due at `due` and ended at `now`. Missed slots are never made up for.
    Instant next(Instant due, Instant now) const;

private:
    Duration period_;
    Instant origin_;
};

/// Tells a line that cannot keep its periods from one that had a slow moment.
class OverloadDetector {
public:
    /// Counts a poll whose delay `missed` so many others, and tells whether the verdict changed.
    bool count(std::int64_t missed, Instant now);
    bool overloaded(Instant now) const;

private:
    Instant window_start_{};
    int polls_ = 0;
    std::int64_t missed_ = 0;
    int score_ = 0; ///< Rises with each late window, and falls with each other one.
    bool overloaded_ = false;
};

} // namespace busbar::service
