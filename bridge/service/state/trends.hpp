#pragma once

#include <deque>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "service/api.hpp"
#include "service/state/state_cache.hpp"
#include "support/async/event_loop.hpp"

namespace busbar::service {

/// The featured numbers of the last hour, in about 4 MB for any fleet. With more devices the
/// samples are further apart, and a very large fleet has none. Any thread may call it.
class Trends {
public:
    Trend of(const std::string& device) const;
    /// Adds the cache's present values, and returns the time until the next sample.
    Duration sample(const StateCache& cache, async::EventLoop loop);

private:
    struct Sample {
        Instant taken;
        Timestamp time;
        std::vector<std::optional<Decimal>> values;
    };
    struct Series {
        std::vector<std::string> points;
        std::deque<Sample> samples;
    };

    static void add(Series& series, const DeviceView& device,
                    const std::vector<ReadingPtr>& readings, async::EventLoop loop);

    mutable std::mutex mutex_;
    std::map<std::string, Series> series_;
};

} // namespace busbar::service
