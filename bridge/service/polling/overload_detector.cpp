#include "service/polling/overload_detector.hpp"

#include <algorithm>
#include <utility>

namespace busbar::service {
namespace {

using namespace std::chrono_literals;

constexpr Duration window = 2s;
/// A window is late if more than one poll is missed for this many that are made.
constexpr int tolerated_share = 5;
/// One stall can make two windows late.
constexpr int overload_score = 3;
constexpr int top_score = 4;
/// With no poll for this long, the bus is idle, and so not overloaded.
constexpr Duration idle_after = 30s;

} // namespace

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
    const bool overloaded_now = score_ >= (overloaded_ ? 1 : overload_score);
    return std::exchange(overloaded_, overloaded_now) != overloaded_now;
}

bool OverloadDetector::overloaded(Instant now) const {
    return overloaded_ && now - window_start_ < idle_after;
}

} // namespace busbar::service
