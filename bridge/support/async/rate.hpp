#pragma once

#include <algorithm>
#include <cstddef>

#include "support/chrono.hpp"

namespace busbar::async {

/// A token bucket: it allows `burst` actions at once, and then one in each `period`.
class Rate {
public:
    constexpr Rate(int burst, Duration period) : credit_((burst - 1) * period), period_(period) {}

    /// How long until the next action is allowed.
    Duration wait(Instant now) const {
        return std::max(paid_off_at_, now + credit_) - (now + credit_);
    }
    /// It may spend more than is allowed. The wait then grows.
    void spend(Instant now, std::size_t actions = 1) {
        paid_off_at_ = std::max(paid_off_at_, now) + static_cast<Duration::rep>(actions) * period_;
    }

private:
    Duration credit_;
    Duration period_;
    Instant paid_off_at_{};
};

} // namespace busbar::async
