#include "simulator/core/real_time_clock.hpp"

#include <ctime>

namespace busbar::simulator {

RealTimeClock::RealTimeClock() {
    const std::time_t now = std::time(nullptr);
    std::tm local{};
    localtime_r(&now, &local);
    start_ = DeviceTime(std::chrono::seconds(now) + std::chrono::seconds(local.tm_gmtoff));
}

void RealTimeClock::set(DeviceTime time) {
    start_ = time;
    run_ = {};
}

} // namespace busbar::simulator
