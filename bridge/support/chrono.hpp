#pragma once

#include <chrono>

namespace busbar {

/// Times every period and timeout, because the wall clock may jump.
using SteadyClock = std::chrono::steady_clock;
using Instant = SteadyClock::time_point;
using Duration = SteadyClock::duration;

/// The wall clock's time, for time stamps only.
using Timestamp = std::chrono::sys_time<std::chrono::milliseconds>;

inline Timestamp timestamp_now() {
    return std::chrono::floor<std::chrono::milliseconds>(std::chrono::system_clock::now());
}

} // namespace busbar
