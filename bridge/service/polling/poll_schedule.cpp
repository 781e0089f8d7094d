#include "service/polling/poll_schedule.hpp"

#include <algorithm>

namespace busbar::service {
namespace {

using namespace std::chrono_literals;

constexpr Duration tick = 100ms;
constexpr std::size_t ticks_a_second = 10;
/// A tick is filled before the next is used: the first poll after a sleep costs the most by far.
constexpr std::size_t devices_a_tick = 100;

} // namespace

PollSchedule::PollSchedule(Duration period, std::size_t rank, Instant now) : period_(period) {
    if (period > Duration::zero()) {
        const Duration cycle = std::min<Duration>(period, 1s);
        const Duration phase =
            tick * static_cast<int>(rank / devices_a_tick % ticks_a_second) % cycle;
        origin_ = now - (now.time_since_epoch() + cycle - phase) % cycle;
    }
}

Instant PollSchedule::next(Instant due, Instant now) const {
    if (period_ == Duration::zero()) {
        return now;
    }
    const auto slots_passed = (std::max(due, origin_) - origin_) / period_;
    return std::max(origin_ + (slots_passed + 1) * period_, now);
}

} // namespace busbar::service
