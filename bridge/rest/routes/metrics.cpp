#include <algorithm>
#include <array>
#include <map>

#include <fmt/core.h>

#include "rest/routes/routes.hpp"
#include "support/text.hpp"
#include "support/version.hpp"

namespace busbar::rest::routes {
namespace {

using service::DeviceStatus;

/// `name="value"`, escaped.
std::string label(std::string_view name, std::string_view value) {
    std::string out = std::string(name) + "=\"";
    for (const char character : text::repair_utf8(value)) {
        if (character == '"' || character == '\\' || character == '\n') {
            out += '\\';
        }
        out += character == '\n' ? 'n' : character;
    }
    return out + '"';
}

/// Writes Prometheus's text format, with `busbar_` before each metric's name.
class MetricsWriter {
public:
    explicit MetricsWriter(BodyWriter& writer) : writer_(writer) {}

    /// A metric whose name ends in `_total` is always a counter.
    void begin(std::string_view metric, std::string_view help, std::string_view type = "gauge") {
        name_ = fmt::format("busbar_{}", metric);
        writer_.write(fmt::format("# HELP {0} {1}\n# TYPE {0} {2}\n", name_, help,
                                  metric.ends_with("_total") ? "counter" : type));
    }

    /// Writes a sample of the metric that was begun last.
    void sample(std::string_view labels, Decimal value, std::string_view suffix = "") {
        writer_.write(labels.empty() ? fmt::format("{}{} {}\n", name_, suffix, value.to_string())
                                     : fmt::format("{}{}{{{}}} {}\n", name_, suffix, labels,
                                                   value.to_string()));
    }

private:
    BodyWriter& writer_;
    std::string name_;
};

/// The metric for the points that have one unit. Prometheus expects a base unit in the name.
struct UnitMetric {
    std::string_view unit;
    std::string_view metric;
    Decimal factor = 1;
};

constexpr Decimal kilo_hour = 3'600'000;

constexpr std::array unit_metrics{
    UnitMetric{"V", "voltage_volts"},
    UnitMetric{"A", "current_amperes"},
    UnitMetric{"W", "active_power_watts"},
    UnitMetric{"var", "reactive_power_vars"},
    UnitMetric{"VA", "apparent_power_volt_amperes"},
    UnitMetric{"Hz", "frequency_hertz"},
    UnitMetric{"kWh", "active_energy_joules", kilo_hour},
    UnitMetric{"kvarh", "reactive_energy_var_seconds", kilo_hour},
    UnitMetric{"kVAh", "apparent_energy_volt_ampere_seconds", kilo_hour},
    UnitMetric{"°C", "temperature_celsius"},
    UnitMetric{"bar", "pressure_pascals", 100'000},
    UnitMetric{"%", "point_ratio", Decimal(1, -2)},
    UnitMetric{"s", "duration_seconds"},
    UnitMetric{"h", "duration_seconds", 3600},
    UnitMetric{"rpm", "speed_rpm"},
    UnitMetric{"", "point_value"}, // Also for every other unit, which becomes a label.
};

const UnitMetric& unit_metric_of(const PointInfo& point) {
    const auto* found = std::ranges::find(unit_metrics, point.unit, &UnitMetric::unit);
    return found == unit_metrics.end() ? unit_metrics.back() : *found;
}

/// Empty for a text point, which has no metric.
std::string metric_of(const PointInfo& point) {
    switch (point.type) {
    case PointType::number:
        return fmt::format("{}{}", unit_metric_of(point).metric, point.counter ? "_total" : "");
    case PointType::boolean:
        return "point_on";
    case PointType::choice:
        return "point_choice";
    case PointType::list:
        return "point_item";
    case PointType::text:
        break;
    }
    return "";
}

void write_point(MetricsWriter& out, const std::string& device, const PointInfo& point,
                 const Value& value) {
    const std::string labels = label("device", device) + ',' + label("point", point.name);
    if (value.is_number()) {
        const UnitMetric& unit_metric = unit_metric_of(point);
        out.sample(unit_metric.unit == point.unit ? labels
                                                  : labels + ',' + label("unit", point.unit),
                   value.number() * unit_metric.factor);
    } else if (value.is_bool() && point.type == PointType::boolean) {
        out.sample(labels, value.boolean() ? 1 : 0);
    } else if (value.is_text()) {
        for (const std::string& choice : point.choices) {
            out.sample(labels + ',' + label("choice", choice), choice == value.text() ? 1 : 0);
        }
    } else if (value.is_list()) {
        for (const std::string& item : value.items()) {
            out.sample(labels + ',' + label("item", item), 1);
        }
    }
}

/// A metric's samples must be adjacent, so the points are first sorted by metric. That is
/// done once for each group of a model, however many devices share it.
void write_points(MetricsWriter& out, const std::vector<service::ReadingPtr>& readings) {
    std::map<const GroupInfo*, std::vector<const service::Reading*>> by_group;
    for (const service::ReadingPtr& reading : readings) {
        by_group[&reading->info()].push_back(reading.get());
    }
    std::map<std::string, std::vector<std::pair<const GroupInfo*, std::size_t>>> by_metric;
    for (const auto& [group, group_readings] : by_group) {
        for (std::size_t index = 0; index < group->points.size(); ++index) {
            by_metric[metric_of(group->points[index])].emplace_back(group, index);
        }
    }
    by_metric.erase("");
    for (const auto& [metric, points] : by_metric) {
        out.begin(metric, "The latest value of a polled point; absent while it is not known.");
        for (const auto& [group, index] : points) {
            for (const service::Reading* reading : by_group[group]) {
                write_point(out, reading->device, group->points[index], reading->values[index]);
            }
        }
    }
}

void write_devices(MetricsWriter& out, const service::Api& api) {
    const std::vector<service::DevicePtr> devices = api.devices();
    std::vector<service::ReadingPtr> readings;
    out.begin("device_up", "Whether the device answers.");
    for (const service::DevicePtr& device : devices) {
        out.sample(label("device", device->id), device->status == DeviceStatus::online ? 1 : 0);
        if (device->status == DeviceStatus::online) {
            std::ranges::move(api.readings(device->id), std::back_inserter(readings));
        }
    }
    out.begin("device_info", "What the device is, and where.");
    for (const service::DevicePtr& device : devices) {
        const std::string model = device->description ? device->description->model : "";
        out.sample(fmt::format("{},{},{},{},{}", label("device", device->id),
                               label("name", device->name), label("model", model),
                               label("firmware", device->firmware), label("bus", device->bus)),
                   1);
    }
    out.begin("reading_timestamp_seconds", "When the group was last read.");
    for (const service::ReadingPtr& reading : readings) {
        out.sample(label("device", reading->device) + ',' + label("group", reading->info().name),
                   Decimal(reading->time.time_since_epoch().count(), -3));
    }
    write_points(out, readings);
}

void write_latencies(MetricsWriter& out, const bus::Report& bus) {
    const std::string labels = label("bus", bus.id);
    std::int64_t count = 0;
    for (std::size_t i = 0; i < bus.latencies.size(); ++i) {
        const std::string bound = i < bus::latency_bounds_ms.size()
                                      ? Decimal(bus::latency_bounds_ms[i], -3).to_string()
                                      : "+Inf";
        count += bus.latencies[i];
        out.sample(labels + ',' + label("le", bound), count, "_bucket");
    }
    out.sample(labels, Decimal(std::chrono::nanoseconds(bus.total_latency).count(), -9), "_sum");
    out.sample(labels, count, "_count");
}

void write_destinations(MetricsWriter& out, const std::vector<service::DestinationStatus>& all) {
    using Status = service::DestinationStatus;
    const auto each = [&](std::string_view metric, std::string_view help, auto member) {
        out.begin(metric, help);
        for (const Status& status : all) {
            out.sample(label("destination", status.id), static_cast<std::int64_t>(status.*member));
        }
    };
    each("destination_up", "Whether the destination is connected.", &Status::connected);
    each("destination_outbox_events", "Events that wait for the destination.",
         &Status::outbox_events);
    each("destination_spooled_states", "States that wait for the destination.",
         &Status::spooled_states);
}

void write_buses(MetricsWriter& out, const std::vector<bus::Report>& buses) {
    const auto each = [&](std::string_view metric, std::string_view help, auto member) {
        out.begin(metric, help);
        for (const bus::Report& bus : buses) {
            out.sample(label("bus", bus.id), static_cast<std::int64_t>(bus.*member));
        }
    };
    each("bus_up", "Whether the port or connection is open.", &bus::Report::connected);
    each("bus_overloaded", "Whether polls need more time than the bus has.",
         &bus::Report::overloaded);
    each("bus_queued_requests", "Requests that wait for the bus.", &bus::Report::queued);
    each("bus_requests_total", "Requests sent.", &bus::Report::requests);
    each("bus_sent_bytes_total", "Bytes sent.", &bus::Report::bytes_sent);
    each("bus_received_bytes_total", "Bytes received.", &bus::Report::bytes_received);
    out.begin("bus_load_ratio", "The share of recent time in which the bus was in use.");
    for (const bus::Report& bus : buses) {
        out.sample(label("bus", bus.id), Decimal::from_double(bus.load).value_or(0).rounded(4));
    }
    out.begin("bus_errors_total", "Failed exchanges, by kind.");
    for (const bus::Report& bus : buses) {
        for (const auto& [kind, count] : bus.errors) {
            out.sample(label("bus", bus.id) + ',' + label("kind", kind), count);
        }
    }
    out.begin("bus_latency_seconds", "From a request to its reply.", "histogram");
    for (const bus::Report& bus : buses) {
        write_latencies(out, bus);
    }
}

void write_bridge(MetricsWriter& out, const service::Api& api) {
    const service::Health health = api.health();
    const auto one = [&out](std::string_view metric, std::string_view help, std::int64_t value) {
        out.begin(metric, help);
        out.sample("", value);
    };
    out.begin("build_info", "The bridge's name and version.");
    out.sample(label("name", api.name()) + ',' + label("version", version()), 1);
    one("store_writable", "Whether the database can be written.", health.store_writable ? 1 : 0);
    if (health.history) {
        one("history_writable", "Whether history can be written.",
            health.history->writable ? 1 : 0);
        one("history_bytes", "The size of the history file.", health.history->bytes);
    }
    one("clock_trusted", "Whether the clock is not behind the last event.",
        health.clock_trusted ? 1 : 0);
    one("config_refused", "Whether the config was refused, and none has loaded since.",
        health.config.problem.empty() ? 0 : 1);
    one("config_last_good", "Whether the bridge runs on the copy of the last good config.",
        health.config.last_good ? 1 : 0);
    one("polls_total", "Polls of a group.", health.polls);
    one("failed_polls_total", "Polls that gave no reading.", health.failed_polls);
    one("active_jobs", "Commands that are queued or running.", health.active_jobs);
    one("outbox_events", "Events that wait, summed over the destinations.", health.outbox_events);
    one("spooled_states", "States that wait, summed over the destinations.", health.spooled_states);
    one("dropped_states_total", "States lost to a full spool or disk.", health.dropped_states);
}

} // namespace

HttpResponse get_metrics(const RouteContext& context) {
    return {.content_type = "text/plain; version=0.0.4; charset=utf-8",
            .write_body = [&api = context.api, buses = context.runner.run(context.api.buses()),
                           destinations =
                               context.runner.run(context.api.destinations())](BodyWriter& writer) {
                MetricsWriter out(writer);
                write_bridge(out, api);
                write_destinations(out, destinations);
                write_buses(out, buses);
                write_devices(out, api);
            }};
}

} // namespace busbar::rest::routes
