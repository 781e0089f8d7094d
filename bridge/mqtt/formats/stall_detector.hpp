#pragma once

#include "support/async/timer.hpp"

namespace busbar::mqtt {

/// Notices that the process stood still, as under SIGSTOP or heavy swapping. Messages lie in the
/// socket meanwhile, and would pass for fresh ones. The Asio thread only.
class StallDetector {
public:
    explicit StallDetector(async::EventLoop loop);

    /// How long a message that is handled now may have been waiting.
    Duration possible_wait();

private:
    void look();

    async::Timer timer_;
    Instant last_look_ = SteadyClock::now();
    Instant stall_began_{};
    Instant suspect_until_{};
};

} // namespace busbar::mqtt
