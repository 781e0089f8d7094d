#include "share/load_limiter.hpp"

#include <algorithm>

#include <asio/redirect_error.hpp>
#include <asio/use_awaitable.hpp>

namespace busbar::share {

namespace {

/// Rest that may be saved up, so that an occasional request never waits.
constexpr Duration credit = std::chrono::seconds(1);

} // namespace

Task<bool> LoadLimiter::enter(Instant until) {
    const auto place = waiting_.emplace(waiting_.end(), executor_);
    asio::error_code woken;
    auto token = asio::redirect_error(asio::use_awaitable, woken);
    bool admitted = false;
    for (Instant now = SteadyClock::now(); now < until; now = SteadyClock::now()) {
        const bool next = place == waiting_.begin() && !taken_;
        if (next && now >= paid_up_at_) {
            admitted = taken_ = true;
            break;
        }
        place->expires_at(next ? std::min(until, paid_up_at_) : until);
        co_await place->async_wait(token);
    }
    waiting_.erase(place);
    wake_first();
    co_return admitted;
}

void LoadLimiter::leave(Duration taken) {
    taken_ = false;
    paid_up_at_ =
        std::max(paid_up_at_, SteadyClock::now() - taken - credit) + taken * 100 / percent_;
    wake_first();
}

void LoadLimiter::wake_first() {
    if (!waiting_.empty()) {
        waiting_.front().cancel();
    }
}

} // namespace busbar::share
