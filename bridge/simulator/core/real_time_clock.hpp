#pragma once

#include "model/time.hpp"

namespace busbar::simulator {

/// A device's real-time clock. It starts at the host's local time.
class RealTimeClock {
public:
    RealTimeClock();

    DeviceTime time() const { return start_ + std::chrono::floor<std::chrono::seconds>(run_); }
    void set(DeviceTime time);
    void advance(Duration elapsed) { run_ += elapsed; }

private:
    DeviceTime start_;
    Duration run_{};
};

} // namespace busbar::simulator
