#include "mqtt/formats/thingsboard/rate_limit.hpp"

#include <algorithm>
#include <limits>

#include "support/text.hpp"

namespace busbar::mqtt::thingsboard {
namespace {

// These bounds keep the arithmetic from overflowing.
constexpr std::int64_t max_capacity = 1'000'000'000;
constexpr std::int64_t max_period_seconds = std::int64_t{366} * 24 * 3600;
constexpr std::size_t max_buckets = 16;

} // namespace

RateLimit::RateLimit(std::string text) : text_(std::move(text)) {
    for (const std::string_view part : text::split(text_, ',')) {
        const auto numbers = text::split(part, ':');
        if (numbers.size() != 2 || buckets_.size() == max_buckets) {
            continue;
        }
        const auto capacity =
            std::min(text::parse_integer(text::trim(numbers[0])).value_or(0), max_capacity);
        const auto seconds =
            std::min(text::parse_integer(text::trim(numbers[1])).value_or(0), max_period_seconds);
        if (capacity > 0 && seconds > 0) {
            const Duration period = std::chrono::seconds(seconds);
            buckets_.push_back({static_cast<std::size_t>(capacity), period * 5 / 4 / capacity});
        }
    }
}

std::size_t RateLimit::largest_amount() const {
    std::size_t largest = std::numeric_limits<std::size_t>::max();
    for (const Bucket& bucket : buckets_) {
        largest = std::min(largest, (bucket.capacity + 1) / 2);
    }
    return largest;
}

Instant RateLimit::ready_at(std::size_t amount) const {
    Instant ready{};
    for (const Bucket& bucket : buckets_) {
        const std::size_t burst = bucket.capacity / 5;
        const auto spare = static_cast<Duration::rep>(burst - std::min(burst, amount));
        ready = std::max(ready, bucket.full_at - spare * bucket.per_unit);
    }
    return ready;
}

void RateLimit::spend(std::size_t amount, Instant now) {
    for (Bucket& bucket : buckets_) {
        const auto units = static_cast<Duration::rep>(std::min(amount, bucket.capacity));
        bucket.full_at = std::max(bucket.full_at, now) + units * bucket.per_unit;
    }
}

} // namespace busbar::mqtt::thingsboard
