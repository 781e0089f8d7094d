#pragma once

#include <algorithm>

#include "support/chrono.hpp"

namespace busbar::async {

/// The delays between retries of something that keeps failing. Each delay is twice the last.
class Backoff {
public:
    Backoff(Duration shortest, Duration longest) : shortest_(shortest), longest_(longest) {}

    Duration next() { return last_ = std::clamp(2 * last_, shortest_, longest_); }
    void reset() { last_ = {}; }

private:
    Duration shortest_;
    Duration longest_;
    Duration last_{};
};

} // namespace busbar::async
