#pragma once

#include <functional>
#include <vector>

#include "support/async/event_loop.hpp"

namespace busbar::async {

/// A condition variable for coroutines. The Asio thread only.
///
/// A waiting coroutine may outlive the signal only to be destroyed. That happens when the
/// io_context is destroyed after a shutdown that timed out.
class Signal {
public:
    using Condition = std::function<bool()>;

    explicit Signal(EventLoop loop) : loop_(loop) {}
    Signal(const Signal&) = delete;
    Signal& operator=(const Signal&) = delete;
    ~Signal();

    /// Waits until the condition holds or the deadline passes. Returns whether it holds.
    Task<bool> until(Condition holds, Instant deadline = Instant::max());
    /// Makes every waiting coroutine check its condition again.
    void notify();

private:
    class Waiter;

    EventLoop loop_;
    std::vector<Waiter*> waiters_;
};

} // namespace busbar::async
