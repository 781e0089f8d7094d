#pragma once

#include <unordered_map>
#include <vector>

#include "mqtt/formats/sparkplug/payload.hpp"
#include "service/state/views.hpp"

namespace busbar::mqtt::sparkplug {

/// The metrics of the device's polled points, without aliases.
std::vector<Metric> point_metrics(const service::DeviceView& device);
/// For a point of the backlog that no description has any more. The value is not null.
Metric metric_like(const std::string& point, const Json& value);

/// The metric that carries each event as JSON.
Metric event_metric(Alias alias);

/// The points and the `event` of one device, with their aliases and the values that the host has.
class DeviceMetrics {
public:
    DeviceMetrics() = default;
    /// Takes aliases from `next_alias` on.
    DeviceMetrics(std::vector<Metric> points, Alias& next_alias);

    /// Whether it was made from these points.
    bool describes(const std::vector<Metric>& points) const;
    bool has(const std::string& point) const { return by_point_.contains(point); }
    const Metric& event() const { return event_; }

    /// Points that no reading has are null.
    void write_birth(PayloadWriter& payload, const std::vector<service::ReadingPtr>& readings);
    /// Writes the values that differ from what the host has.
    void write_changes(PayloadWriter& payload, const service::Reading& reading) const;
    /// The host has these values now.
    void remember(const service::Reading& reading);
    /// Writes all values of a spooled state. They do not change what the host has.
    void write_history(PayloadWriter& payload, const Json& values, Timestamp time) const;

private:
    struct PointMetric {
        Metric metric;
        Value reported;
    };

    std::vector<PointMetric> points_;
    std::unordered_map<std::string, std::size_t> by_point_;
    Metric event_;
};

} // namespace busbar::mqtt::sparkplug
