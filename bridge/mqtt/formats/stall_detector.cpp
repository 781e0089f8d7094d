#include "mqtt/formats/stall_detector.hpp"

#include <utility>

namespace busbar::mqtt {
namespace {

constexpr Duration stall_check_period = std::chrono::seconds(1);
/// This is enough time to read all that a socket can hold.
constexpr Duration time_to_catch_up = std::chrono::seconds(1);

} // namespace

StallDetector::StallDetector(async::EventLoop loop)
    : loop_(loop), timer_(loop, [this] { check(); }), last_check_(loop.now()) {
    check();
}

Duration StallDetector::possible_wait() {
    check();
    return last_check_ < caught_up_at_ ? last_check_ - stall_began_ : Duration::zero();
}

void StallDetector::check() {
    const Instant before = std::exchange(last_check_, loop_.now());
    if (last_check_ - before > 2 * stall_check_period) {
        stall_began_ = before < caught_up_at_ ? stall_began_ : before;
        caught_up_at_ = last_check_ + time_to_catch_up;
    }
    timer_.start(stall_check_period);
}

} // namespace busbar::mqtt
