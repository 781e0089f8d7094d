#include "support/async/timer.hpp"

#include "support/async/clock.hpp"
#include "support/async/lifetime.hpp"

namespace busbar::async {

struct Timer::Impl {
    EventLoop loop;
    std::function<void()> action;
    asio::steady_timer timer{loop.executor()};
    bool running = false;
    Lifetime lifetime;
};

Timer::Timer(EventLoop loop, std::function<void()> action)
    : impl_(std::make_unique<Impl>(Impl{loop, std::move(action)})) {}

Timer::~Timer() {
    cancel();
}

void Timer::start(Duration delay) {
    if (std::exchange(impl_->running, true)) {
        return;
    }
    impl_->loop.clock().arm(impl_->timer, impl_->loop.now() + delay);
    impl_->timer.async_wait(impl_->lifetime.guard([this](std::error_code) {
        impl_->running = false;
        impl_->action();
    }));
}

void Timer::cancel() {
    impl_->lifetime.renew();
    impl_->loop.clock().disarm(impl_->timer);
    impl_->timer.cancel();
    impl_->running = false;
}

bool Timer::running() const {
    return impl_->running;
}

} // namespace busbar::async
