#pragma once

#include <deque>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "service/api.hpp"
#include "service/state/state_cache.hpp"

namespace busbar::service {

/// The featured numbers of the last hour, in about 4 MB whatever the fleet: the more devices, the
/// coarser the samples, and a very large fleet has none. Any thread may call it.
class Trends {
public:
    Trend of(const std::string& device) const;
    /// Adds what the cache shows now, and returns the time until the next sample.
    Duration sample(const StateCache& cache, Instant now);

private:
    struct Sample {
        Instant taken;
        Timestamp time;
        std::vector<std::optional<Decimal>> values;
    };
    struct History {
        std::vector<std::string> points;
        std::deque<Sample> samples;
    };

    static void add(History& history, const DeviceView& device,
                    const std::vector<ReadingPtr>& readings, Instant now);

    mutable std::mutex mutex_;
    std::map<std::string, History> histories_;
};

} // namespace busbar::service
