#include "support/async/signal.hpp"

#include <asio/co_spawn.hpp>
#include <asio/io_context.hpp>
#include <asio/post.hpp>
#include <asio/redirect_error.hpp>
#include <asio/steady_timer.hpp>
#include <asio/use_awaitable.hpp>

#include "support/log.hpp"

namespace busbar::service {

/// Is on its signal's list for as long as it lives.
class Signal::Waiter {
public:
    Waiter(Signal& signal, const asio::any_io_executor& executor, Instant deadline)
        : signal_(&signal), timer_(executor, deadline) {
        signal.waiters_.push_back(this);
    }
    Waiter(const Waiter&) = delete;
    Waiter& operator=(const Waiter&) = delete;
    ~Waiter() {
        if (signal_ != nullptr) {
            std::erase(signal_->waiters_, this);
        }
    }

    void orphan() { signal_ = nullptr; }
    asio::steady_timer& timer() { return timer_; }

private:
    Signal* signal_;
    asio::steady_timer timer_;
};

void spawn(asio::io_context& io, Task<> task) {
    asio::co_spawn(io, std::move(task), [](const std::exception_ptr& thrown) {
        try {
            if (thrown) {
                std::rethrow_exception(thrown);
            }
        } catch (const std::exception& error) {
            log::error("internal error: {}", error.what());
        }
    });
}

void hand_over(asio::io_context& io, std::function<void()> work) {
    asio::post(io, std::move(work));
}

Task<> sleep_for(Duration duration) {
    Signal silent;
    const auto never = [] { return false; };
    co_await silent.until(never, SteadyClock::now() + duration);
}

Error current_error() {
    try {
        throw;
    } catch (const Error& error) {
        return error;
    } catch (const std::exception& error) {
        return {ErrorCode::internal, error.what()};
    }
}

Signal::~Signal() {
    for (Waiter* waiter : waiters_) {
        waiter->orphan();
    }
}

Task<bool> Signal::until(Condition holds, Instant deadline) {
    const auto executor = co_await asio::this_coro::executor;
    while (!holds()) {
        if (SteadyClock::now() >= deadline) {
            co_return false;
        }
        Waiter waiter(*this, executor, deadline);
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

void Completion::settle(std::optional<Error> error) {
    if (!std::exchange(settled_, true)) {
        error_ = std::move(error);
        signal_.notify();
    }
}

Task<> Completion::wait(Duration patience) {
    const auto settled = [this] { return settled_; };
    co_await signal_.until(settled, SteadyClock::now() + patience);
    if (!settled_) {
        throw Error(ErrorCode::busy, "the disk does not respond");
    }
    if (error_) {
        throw Error(*error_);
    }
}

} // namespace busbar::service
