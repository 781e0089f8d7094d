#include "share/load_limiter.hpp"

#include <algorithm>

namespace busbar::share {

namespace {

/// This much idle time can be saved up, so that an occasional request never waits.
constexpr Duration max_credit = std::chrono::seconds(1);

} // namespace

Task<bool> LoadLimiter::wait(const async::Lock::Claim& claim, Instant deadline) const {
    const bool is_next = co_await claim.wait(deadline);
    if (is_next && loop_.now() < resume_at_) {
        co_await loop_.sleep(std::min(resume_at_, deadline) - loop_.now());
    }
    co_return is_next&& loop_.now() < deadline;
}

void LoadLimiter::record(Duration bus_time) {
    resume_at_ =
        std::max(resume_at_, loop_.now() - bus_time - max_credit) + bus_time * 100 / percent_;
}

} // namespace busbar::share
