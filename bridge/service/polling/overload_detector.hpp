#pragma once

#include <cstdint>

#include "support/chrono.hpp"

namespace busbar::service {

/// Distinguishes a bus that cannot keep its poll periods from a bus that was slow for a moment.
class OverloadDetector {
public:
    /// Counts one poll, and the polls that were `missed` because it was late. Returns whether
    /// `overloaded` changed.
    bool count(std::int64_t missed, Instant now);
    bool overloaded(Instant now) const;

private:
    Instant window_start_{};
    int polls_ = 0;
    std::int64_t missed_ = 0;
    int score_ = 0; ///< Rises with each late window, and falls with each other one.
    bool overloaded_ = false;
};

} // namespace busbar::service
