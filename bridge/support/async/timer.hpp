#pragma once

#include <functional>
#include <memory>

#include "support/async/event_loop.hpp"

namespace busbar::async {

/// Calls a function after a delay, unless it is cancelled or destroyed first.
/// The Asio thread only.
class Timer {
public:
    Timer(EventLoop loop, std::function<void()> action);
    ~Timer();
    Timer(const Timer&) = delete;
    Timer& operator=(const Timer&) = delete;

    /// Does nothing if the timer is running already.
    void start(Duration delay);
    void cancel();
    bool running() const;

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace busbar::async
