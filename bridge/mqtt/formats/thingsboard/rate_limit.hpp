#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "support/chrono.hpp"

namespace busbar::mqtt::thingsboard {

/// Keeps to a limit as ThingsBoard writes it: `100:1,3000:60` is 100 in a second and 3,000 in a
/// minute. A fifth of each amount may go at once, and the rest is spread over the period. So a
/// restart of the bridge, or messages that a slow link delivers together, stay within the limit.
class RateLimit {
public:
    RateLimit() = default;
    /// A part that is not two positive numbers sets no limit.
    explicit RateLimit(std::string text);

    const std::string& text() const { return text_; }
    /// The most that is safe to spend in one step.
    std::size_t largest_amount() const;
    /// When the amount may be spent.
    Instant ready_at(std::size_t amount) const;
    void spend(std::size_t amount, Instant now);

private:
    struct Bucket {
        std::size_t capacity;
        Duration per_unit; ///< The time in which one unit comes back.
        Instant full_at{};
    };

    std::string text_;
    std::vector<Bucket> buckets_;
};

} // namespace busbar::mqtt::thingsboard
