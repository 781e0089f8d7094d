#include "support/async/timer.hpp"

#include <utility>

#include <asio/io_context.hpp>
#include <asio/steady_timer.hpp>

#include "support/async/lifetime.hpp"

namespace busbar::mqtt {

struct Timer::State {
    asio::steady_timer timer;
    std::function<void()> action;
    bool running = false;
    Lifetime lifetime;
};

Timer::Timer(asio::io_context& io, std::function<void()> action)
    : state_(std::make_unique<State>(State{asio::steady_timer(io), std::move(action)})) {}

Timer::~Timer() = default;

void Timer::start(Duration delay) {
    if (std::exchange(state_->running, true)) {
        return;
    }
    state_->timer.expires_after(delay);
    state_->timer.async_wait(state_->lifetime.guard([this](std::error_code) {
        state_->running = false;
        state_->action();
    }));
}

void Timer::cancel() {
    state_->lifetime.renew();
    state_->timer.cancel();
    state_->running = false;
}

bool Timer::running() const {
    return state_->running;
}

} // namespace busbar::mqtt
