#include "mqtt/traffic_estimate.hpp"

#include <algorithm>
#include <set>

#include "mqtt/client/broker_url.hpp"
#include "mqtt/formats/busbar/health_publisher.hpp"

namespace busbar::mqtt {
namespace {

constexpr double seconds_a_month = 30 * 24 * 3600;
/// A group with the period 0s is polled as fast as its bus allows.
constexpr Duration continuous_poll_period = std::chrono::milliseconds(200);
/// The other numbers are settings, idle counters or the values of a machine that stands still.
constexpr double share_of_changing_numbers = 0.6;

/// IPv4, and TCP with timestamps.
constexpr double segment_header_bytes = 52;
constexpr double segment_payload_bytes = 1400;
/// A receiver acknowledges at least every second segment.
constexpr double segments_with_acknowledgement = 1.5;
constexpr double tls_record_bytes = 22;
/// The first message of a burst leaves at once, and the last segment is not full.
constexpr double extra_segments_in_burst = 2;

constexpr double publish_header_bytes = 6;
constexpr double acknowledgement_bytes = 4;
constexpr double ping_bytes = 2;

double per_second(Duration period) {
    return 1 / std::chrono::duration<double>(period).count();
}

double length(std::string_view text) {
    return static_cast<double>(text.size());
}

/// The usual length of the point's value as text.
double value_bytes(const PointInfo& point) {
    if (point.type != PointType::number) {
        return point.type == PointType::text ? 12 : 5;
    }
    return (point.counter ? 5 : 3) + (point.decimals > 0 ? point.decimals + 1 : 0);
}

/// Adds up the bytes of a second.
class TrafficSum {
public:
    explicit TrafficSum(const Settings& settings)
        : secure_(parse_broker_url(settings.client.urls.front()).secure) {}

    /// MQTT packets, `rate` of them in a second. They fill the segments of their burst.
    void add_packet(double rate, double bytes) {
        mqtt_ += rate * bytes;
        headers_ += secure_ ? rate * tls_record_bytes : 0;
        add_segments(rate * bytes / segment_payload_bytes);
    }

    void add_segments(double rate) {
        headers_ += rate * segments_with_acknowledgement * segment_header_bytes;
    }

    /// A packet that goes by itself, and its answer.
    void add_exchange(double rate, double bytes, double answer_bytes) {
        add_packet(rate, bytes);
        add_packet(rate, answer_bytes);
        add_segments(2 * rate);
    }

    void add_publish(double rate, double topic_and_payload_bytes, int qos) {
        add_packet(rate, publish_header_bytes + topic_and_payload_bytes);
        add_packet(rate * (qos == 2 ? 3 : qos), acknowledgement_bytes);
    }

    MonthlyTraffic monthly() const {
        return {mqtt_ * seconds_a_month / 1e6, (mqtt_ + headers_) * seconds_a_month / 1e6};
    }

private:
    bool secure_;
    double mqtt_ = 0;
    double headers_ = 0;
};

class TrafficEstimator {
public:
    TrafficEstimator(const Settings& settings, const std::string& bridge)
        : settings_(settings), topics_(settings, bridge), sum_(settings),
          qos_(settings.format == FormatKind::thingsboard ? 1 : settings.qos) {}

    void add(const service::DeviceView& device) {
        buses_.insert(device.bus);
        commandable_ = commandable_ || std::min(device.access, settings_.access) > Access::read;
        for (const auto& [index, poll_period] : device.polled) {
            GroupInfo group = device.description->groups[index];
            std::erase_if(group.points, [this](const PointInfo& point) {
                return !settings_.selection.has_point(point);
            });
            const Duration period = poll_period > Duration() ? poll_period : continuous_poll_period;
            if (!group.points.empty()) {
                add_group(device.id, group, per_second(std::max(period, settings_.every)));
            }
        }
    }

    MonthlyTraffic finish() {
        if (settings_.format == FormatKind::busbar) {
            constexpr double health_bytes = 150;
            constexpr double bytes_for_each_bus = 80;
            sum_.add_exchange(per_second(health_period(settings_)),
                              length(topics_.health()) + health_bytes +
                                  (bytes_for_each_bus * static_cast<double>(buses_.size())),
                              acknowledgement_bytes);
        }
        sum_.add_segments(highest_rate_ * extra_segments_in_burst * (qos_ > 0 ? 2 : 1));
        // A probe follows each burst of states with QoS 0. Any answer saves a keep-alive.
        const double most_probes = per_second(delivery::Sender::probe_period);
        const double bursts = std::min(highest_rate_, most_probes);
        const double read_only_probes = qos_ == 0 ? bursts : 0;
        const double probes = commandable_ ? most_probes : read_only_probes;
        sum_.add_exchange(probes, publish_header_bytes + length(topics_.status() + "/probe"),
                          acknowledgement_bytes);
        const double pings = per_second(settings_.client.keep_alive) - std::max(probes, bursts);
        sum_.add_exchange(std::max(pings, 0.0), ping_bytes, ping_bytes);
        return sum_.monthly();
    }

private:
    void add_group(const std::string& device, const GroupInfo& group, double rate) {
        highest_rate_ = std::max(highest_rate_, rate);
        double members = length(device);
        double changing = 0;
        for (const PointInfo& point : group.points) {
            members += length(point.name) + length(R"("":,)") + value_bytes(point);
            const double share = point.type == PointType::number ? share_of_changing_numbers : 0;
            changing += share;
            if (settings_.values && settings_.format == FormatKind::busbar) {
                sum_.add_publish(
                    rate * share,
                    length(topics_.of(device, "value", point.name)) + value_bytes(point), qos_);
            }
        }
        switch (settings_.format) {
        case FormatKind::busbar:
            members += length(topics_.of(device, "state", group.name)) +
                       length(R"({"device":"","time":"2026-03-14T15:09:26.535Z","values":{}})");
            sum_.add_publish(rate, members, qos_);
            break;
        case FormatKind::thingsboard:
            members += length(R"(v1/gateway/telemetry{"":[{"ts":1773500966535,"values":{}}]})");
            sum_.add_publish(rate, members, qos_);
            break;
        case FormatKind::sparkplug:
            add_sparkplug_data(device, changing, rate);
            break;
        }
    }

    /// DDATA has only the metrics that have changed.
    void add_sparkplug_data(const std::string& device, double metrics, double rate) {
        constexpr double timestamp_and_seq_bytes = 10;
        constexpr double metric_bytes = 22;
        const auto& [group, node, primary_host] = settings_.sparkplug;
        const double topic = length("spBv1.0//DDATA//") + length(group) +
                             length(node.empty() ? topics_.bridge() : node) + length(device);
        sum_.add_publish(metrics > 0 ? rate : 0,
                         topic + timestamp_and_seq_bytes + (metrics * metric_bytes), 0);
    }

    const Settings& settings_;
    const Topics topics_;
    TrafficSum sum_;
    int qos_;
    std::set<std::string> buses_;
    double highest_rate_ = 0;
    bool commandable_ = false;
};

} // namespace

MonthlyTraffic estimate_traffic(const Settings& settings, const std::string& bridge,
                                const std::vector<service::DeviceView>& devices) {
    TrafficEstimator estimator(settings, bridge);
    for (const service::DeviceView& device : devices) {
        estimator.add(device);
    }
    return estimator.finish();
}

} // namespace busbar::mqtt
