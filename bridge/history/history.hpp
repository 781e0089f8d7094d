#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "history/queries.hpp"
#include "history/settings.hpp"
#include "model/description.hpp"
#include "model/value.hpp"
#include "store/pending.hpp"

namespace busbar::history {

/// A device as the service knows it at the time of a query.
struct Source {
    std::string device;
    std::shared_ptr<const Description> description; ///< Null until it is identified.
    bool provisional = false;                       ///< The device may still change its units.
    std::vector<std::size_t> polled_groups;
};

/// Readings from before the start, for a demonstration.
struct Past {
    std::string device;
    std::shared_ptr<const Description> description;
    std::chrono::days length{};
    /// What a kept point showed at that time. History's thread calls it, in the order of time.
    std::function<Value(const PointInfo& point, Timestamp time)> value_at;
};

/// Collects the readings of each minute, and passes them to its own thread and file. No function
/// waits for the disk. The Asio thread only, except for `status` and `kept_points`.
class History {
public:
    using PollPeriod = std::function<Duration(const std::string& device, std::size_t group)>;

    /// It is off until `apply` gives it settings.
    History(async::EventLoop loop, PollPeriod poll_period);
    /// Stores all readings so far.
    ~History();
    History(const History&) = delete;
    History& operator=(const History&) = delete;

    /// Without settings it is off, and leaves its file as it is.
    void apply(const std::optional<Settings>& settings, const TimeZone& zone);
    void record(const std::string& device, const std::shared_ptr<const Description>& description,
                std::size_t group, Timestamp time, std::span<const Value> values);
    /// Stores all readings so far. What follows in the same minute is merged with them.
    void flush();
    /// Call it before the first minute of the device has been stored.
    void add_past(Past past);

    // Each throws Error (wrong_state) if history is off.
    store::Pending<Series> series(Source source, SeriesQuery query);
    store::Pending<std::vector<EnergyRow>> energy(std::vector<Source> sources, EnergyQuery query);

    /// The points that are recorded now. Empty if history is off.
    std::vector<std::string> kept_points(const Source& source) const;
    /// None if history is off.
    std::optional<Status> status() const;

private:
    class Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace busbar::history
