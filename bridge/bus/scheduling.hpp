#pragma once

#include <functional>

#include "model/time.hpp"

namespace busbar::bus {

/// Most urgent first. Each kind that waits gets an exchange after a few of the others.
enum class Priority {
    command,   ///< Waits only for the exchange in flight, unless commands flood the line.
    procedure, ///< A step of a command that takes many.
    status,
    poll,
    shared, ///< Another master's request.
    bulk,
};

/// When a request gets the line, and for how long.
struct Scheduling {
    Priority priority = Priority::poll;
    /// Within a priority, the earliest goes first; equals go in the order of their arrival.
    Instant due{};
    /// It is never sent, nor resent, after this.
    Instant expires = Instant::max();
    /// The unit is probably dead: one try, which gives way to waiting requests once the unit's
    /// usual reply time has passed.
    bool probe = false;
    /// If given, it is called before each try and by `Arbiter::drop_cancelled`.
    std::function<bool()> cancelled;
};

} // namespace busbar::bus
