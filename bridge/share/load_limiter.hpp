#pragma once

#include <list>

#include "model/time.hpp"
#include "support/async/task.hpp"

#include <asio/steady_timer.hpp>

namespace busbar::share {

/// Lets clients take turns, in the order of their arrival, and holds their turns to a part of the
/// time. The Asio thread only.
class LoadLimiter {
public:
    LoadLimiter(asio::any_io_executor executor, int percent)
        : executor_(std::move(executor)), percent_(percent) {}

    /// False if the turn has not come by `until`. Otherwise `leave` must follow.
    Task<bool> enter(Instant until);
    /// Ends a turn that took this much of the line.
    void leave(Duration taken);

private:
    void wake_first();

    asio::any_io_executor executor_;
    int percent_;
    std::list<asio::steady_timer> waiting_;
    bool taken_ = false;
    Instant paid_up_at_{}; ///< When the past turns will have been made up for by rest.
};

} // namespace busbar::share
