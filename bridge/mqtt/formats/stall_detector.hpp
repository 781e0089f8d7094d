#pragma once

#include "support/async/timer.hpp"

namespace busbar::mqtt {

/// Detects that the process did not run for a while, as under SIGSTOP or heavy swapping. Commands
/// wait in the socket during that time, and would otherwise look new.
class StallDetector {
public:
    explicit StallDetector(async::EventLoop loop);

    /// How long a message that is handled now may have been waiting.
    Duration possible_wait();

private:
    void check();

    async::EventLoop loop_;
    async::Timer timer_;
    Instant last_check_;
    Instant stall_began_{};
    Instant caught_up_at_{};
};

} // namespace busbar::mqtt
