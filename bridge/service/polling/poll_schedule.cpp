#include "service/polling/poll_schedule.hpp"

#include <algorithm>
#include <utility>

namespace busbar::service {
namespace {

using namespace std::chrono_literals;

constexpr Duration shortest_pause = 500ms;
constexpr Duration longest_pause = 8s;

constexpr Duration tick = 100ms;
constexpr std::size_t ticks_a_second = 10;
/// A tick is filled before the next is used: the first poll after a sleep costs the most by far.
constexpr std::size_t devices_a_tick = 100;

constexpr Duration window = 2s;
/// A window is late if more than one poll is missed for so many that are made.
constexpr int tolerated_share = 5;
/// One stall can make two windows late.
constexpr int overload_score = 3;
constexpr int top_score = 4;
/// With no poll for this long, the line is idle, whatever it was before.
constexpr Duration verdict_life = 30s;

} // namespace

Duration Backoff::next() {
    last_ = std::clamp(2 * last_, shortest_pause, longest_pause);
    return last_;
}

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

bool OverloadDetector::count(std::int64_t missed, Instant now) {
    ++polls_;
    missed_ += missed;
    if (now - window_start_ < window) {
        return false;
    }
    score_ = std::clamp(score_ + (missed_ * tolerated_share > polls_ ? 1 : -1), 0, top_score);
    window_start_ = now;
    polls_ = 0;
    missed_ = 0;
    const bool verdict = score_ >= (overloaded_ ? 1 : overload_score);
    return std::exchange(overloaded_, verdict) != verdict;
}

bool OverloadDetector::overloaded(Instant now) const {
    return overloaded_ && now - window_start_ < verdict_life;
}

} // namespace busbar::service
