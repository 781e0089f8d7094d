#include "mqtt/formats/sparkplug/device_metrics.hpp"

#include <algorithm>

namespace busbar::mqtt::sparkplug {
namespace {

constexpr const char* event_name = "event";

/// A Double keeps 15 digits, and suits a point whatever scale its device is set to. Only whole
/// numbers with more digits need an integer type.
DataType number_type(Decimal lowest, Decimal highest, int decimals) {
    constexpr Decimal largest_exact(std::uint64_t{1} << 53);
    if (decimals > 0 || std::max(lowest.abs(), highest.abs()) <= largest_exact) {
        return DataType::float64;
    }
    return lowest < 0 ? DataType::int64 : DataType::uint64;
}

DataType data_type_of(const PointInfo& point) {
    if (point.type == PointType::number) {
        return number_type(point.lowest, point.highest, point.decimals);
    }
    return point.type == PointType::boolean ? DataType::boolean : DataType::string;
}

std::string metric_name(const std::string& point) {
    return point == event_name ? "points/" + point : point;
}

} // namespace

std::vector<Metric> point_metrics(const service::DeviceView& device) {
    std::vector<Metric> metrics;
    for (const service::PolledGroup& polled : device.polled) {
        for (const PointInfo& point : device.description->groups[polled.group].points) {
            metrics.push_back({point.name, data_type_of(point), point.unit});
        }
    }
    return metrics;
}

Metric metric_like(const std::string& point, const Json& value) {
    if (value.is_number()) {
        const Decimal number = value.number();
        return {point, number_type(number, number, number.decimals())};
    }
    return {point, value.is_bool() ? DataType::boolean : DataType::string};
}

Metric event_metric(Alias alias) {
    return {.name = event_name, .type = DataType::string, .alias = alias};
}

DeviceMetrics::DeviceMetrics(std::vector<Metric> points, Alias& next_alias)
    : event_(event_metric(next_alias++)) {
    for (Metric& metric : points) {
        by_point_[metric.name] = points_.size();
        metric.name = metric_name(metric.name);
        metric.alias = next_alias++;
        points_.push_back({std::move(metric)});
    }
}

bool DeviceMetrics::describes(const std::vector<Metric>& points) const {
    return event_.alias != no_alias &&
           std::ranges::equal(points, points_, [](const Metric& point, const PointMetric& own) {
               return metric_name(point.name) == own.metric.name && point.type == own.metric.type &&
                      point.unit == own.metric.unit;
           });
}

void DeviceMetrics::write_birth(PayloadWriter& payload,
                                const std::vector<service::ReadingPtr>& readings) {
    for (PointMetric& point : points_) {
        point.reported = {};
    }
    for (const service::ReadingPtr& reading : readings) {
        remember(*reading);
    }
    for (const PointMetric& point : points_) {
        payload.declare(point.metric, point.reported);
    }
    payload.declare(event_, {});
}

void DeviceMetrics::write_changes(PayloadWriter& payload, const service::Reading& reading) const {
    const auto& points = reading.info().points;
    for (std::size_t i = 0; i < points.size(); ++i) {
        const auto found = by_point_.find(points[i].name);
        if (found != by_point_.end() && points_[found->second].reported != reading.values[i]) {
            payload.report(points_[found->second].metric, reading.values[i], reading.time);
        }
    }
}

void DeviceMetrics::remember(const service::Reading& reading) {
    const auto& points = reading.info().points;
    for (std::size_t i = 0; i < points.size(); ++i) {
        if (const auto found = by_point_.find(points[i].name); found != by_point_.end()) {
            points_[found->second].reported = reading.values[i];
        }
    }
}

void DeviceMetrics::write_history(PayloadWriter& payload, const Json& values,
                                  Timestamp time) const {
    for (const auto& [point, value] : values.members()) {
        if (const auto found = by_point_.find(point); found != by_point_.end()) {
            payload.report(points_[found->second].metric, Value::from_json(value), time, true);
        }
    }
}

} // namespace busbar::mqtt::sparkplug
