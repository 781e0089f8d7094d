#include "delivery/throttle.hpp"

#include <algorithm>
#include <cmath>

namespace busbar::delivery {
namespace {

using namespace std::chrono_literals;
using Seconds = std::chrono::duration<double>;

constexpr double least_rate = 2;
constexpr double rate_kept = 0.7;
constexpr double rise_per_message = 0.01;
/// The messages of this time may go together, so that not each needs a timer.
constexpr Duration burst_time = 50ms;
constexpr Duration timer_lateness = 2ms;
constexpr Duration throttle_memory = 10min;

} // namespace

double Throttle::on_sent(Instant now) {
    recent_rate_ = recent_rate_ * std::exp(-Seconds(now - last_sent_).count()) + 1;
    last_sent_ = now;
    if (is_capped()) {
        next_within_cap_ = std::max(next_within_cap_, now - timer_lateness) + least_interval_;
    }
    if (limit_) {
        *limit_ += rise_per_message;
        next_send_ = std::max(next_send_, now - burst_time) +
                     std::chrono::duration_cast<Duration>(Seconds(1 / *limit_));
    }
    return recent_rate_;
}

std::optional<double> Throttle::slow_down(Instant sent_at, double rate, Instant now) {
    if (limit_ && sent_at <= slowed_at_) {
        return std::nullopt;
    }
    slowed_at_ = now;
    limit_ = std::max(least_rate, rate_kept * std::min(rate, limit_.value_or(rate)));
    return limit_;
}

void Throttle::cap(double messages_a_second) {
    least_interval_ =
        std::max(least_interval_, std::chrono::ceil<Duration>(Seconds(1 / messages_a_second)));
}

bool Throttle::slowed_recently(Instant now) const {
    return limit_ && now < slowed_at_ + throttle_memory;
}

} // namespace busbar::delivery
