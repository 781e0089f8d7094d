#pragma once

#include "support/async/lock.hpp"

namespace busbar::share {

/// Lets the clients' requests use the bus one at a time, in the order of their arrival, and limits
/// them to a percentage of the bus's time. The Asio thread only.
class LoadLimiter {
public:
    LoadLimiter(async::EventLoop loop, int percent) : loop_(loop), percent_(percent) {}

    /// A place in the queue. The next request can start when this claim is destroyed.
    async::Lock::Claim claim() { return async::Lock::Claim(lock_); }
    /// Waits until the claim's request may start. Returns false if the deadline passes first.
    Task<bool> wait(const async::Lock::Claim& claim, Instant deadline) const;
    /// Records that a request has just used the bus for this long.
    void record(Duration bus_time);

private:
    async::EventLoop loop_;
    int percent_;
    async::Signal signal_{loop_};
    async::Lock lock_{signal_};
    Instant resume_at_{}; ///< From this time, the past requests are within the percentage.
};

} // namespace busbar::share
