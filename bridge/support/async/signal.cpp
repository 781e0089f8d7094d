#include "support/async/signal.hpp"

#include <asio/redirect_error.hpp>
#include <asio/use_awaitable.hpp>

#include "support/async/clock.hpp"

namespace busbar::async {

/// Is on its signal's list for as long as it lives.
class Signal::Waiter {
public:
    Waiter(Signal& signal, Instant deadline)
        : signal_(&signal), clock_(signal.loop_.clock()), timer_(signal.loop_.executor()) {
        clock_.arm(timer_, deadline);
        signal.waiters_.push_back(this);
    }
    Waiter(const Waiter&) = delete;
    Waiter& operator=(const Waiter&) = delete;
    ~Waiter() {
        clock_.disarm(timer_);
        if (signal_ != nullptr) {
            std::erase(signal_->waiters_, this);
        }
    }

    void orphan() { signal_ = nullptr; }
    asio::steady_timer& timer() { return timer_; }

private:
    Signal* signal_;
    Clock& clock_;
    asio::steady_timer timer_;
};

Signal::~Signal() {
    for (Waiter* waiter : waiters_) {
        waiter->orphan();
    }
}

Task<bool> Signal::until(Condition holds, Instant deadline) {
    while (!holds()) {
        if (loop_.now() >= deadline) {
            co_return false;
        }
        Waiter waiter(*this, deadline);
        asio::error_code woken_early;
        auto token = asio::redirect_error(asio::use_awaitable, woken_early);
        co_await waiter.timer().async_wait(token);
    }
    co_return true;
}

void Signal::notify() {
    for (Waiter* waiter : waiters_) {
        waiter->timer().cancel();
    }
}

} // namespace busbar::async
