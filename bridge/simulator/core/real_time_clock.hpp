#pragma once

#include "model/time.hpp"
#include "support/time_zone.hpp"

namespace busbar::simulator {

/// A device's real-time clock. It starts at the host's local time.
class RealTimeClock {
public:
    DeviceTime time() const { return start_ + std::chrono::floor<std::chrono::seconds>(run_); }
    void set(DeviceTime time) {
        start_ = time;
        run_ = {};
    }
    void advance(Duration elapsed) { run_ += elapsed; }

private:
    DeviceTime start_ =
        TimeZone().to_local(std::chrono::floor<std::chrono::seconds>(timestamp_now()));
    Duration run_{};
};

} // namespace busbar::simulator
