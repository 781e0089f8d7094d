#include "mqtt/formats/stall_detector.hpp"

#include <utility>

namespace busbar::mqtt {
namespace {

constexpr Duration look_period = std::chrono::seconds(1);
/// Enough to take in all that a socket can hold.
constexpr Duration time_to_catch_up = std::chrono::seconds(1);

} // namespace

StallDetector::StallDetector(async::EventLoop loop) : timer_(loop, [this] { look(); }) {
    look();
}

Duration StallDetector::possible_wait() {
    look();
    return last_look_ < suspect_until_ ? last_look_ - stall_began_ : Duration::zero();
}

void StallDetector::look() {
    const Instant before = std::exchange(last_look_, SteadyClock::now());
    if (last_look_ - before > 2 * look_period) {
        stall_began_ = before < suspect_until_ ? stall_began_ : before;
        suspect_until_ = last_look_ + time_to_catch_up;
    }
    timer_.start(look_period);
}

} // namespace busbar::mqtt
