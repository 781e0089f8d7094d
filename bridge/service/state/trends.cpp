#include "service/state/trends.hpp"

#include <algorithm>

namespace busbar::service {
namespace {

using namespace std::chrono_literals;

constexpr Duration span = 1h;
constexpr Duration finest_step = 2s;
constexpr Duration step_for_each_device = 400ms;
constexpr std::size_t max_devices = 64;
constexpr std::size_t max_points = 32;

std::optional<Decimal> number_at(const std::vector<ReadingPtr>& readings, std::size_t group,
                                 std::size_t point) {
    const auto reading = std::ranges::find(readings, group, &Reading::group);
    if (reading == readings.end() || point >= (*reading)->values.size()) {
        return std::nullopt;
    }
    const Value& value = (*reading)->values[point];
    return value.is_number() ? std::optional(value.number()) : std::nullopt;
}

} // namespace

Trend Trends::of(const std::string& device) const {
    const std::lock_guard guard(mutex_);
    const auto found = series_.find(device);
    if (found == series_.end()) {
        return {};
    }
    const auto& [points, samples] = found->second;
    Trend trend{.points = points};
    trend.values.resize(points.size());
    for (const Sample& sample : samples) {
        trend.times.push_back(sample.time);
        for (std::size_t i = 0; i < points.size(); ++i) {
            trend.values[i].emplace_back(sample.values[i]);
        }
    }
    return trend;
}

Duration Trends::sample(const StateCache& cache, async::EventLoop loop) {
    std::vector<DevicePtr> devices = cache.devices();
    const auto size = static_cast<int>(std::min(devices.size(), max_devices));
    if (devices.size() > max_devices) {
        devices.clear();
    }
    const std::lock_guard guard(mutex_);
    auto former = std::exchange(series_, {});
    for (const DevicePtr& device : devices) {
        series_.insert(former.extract(device->id));
        add(series_[device->id], *device, cache.readings(device->id), loop);
    }
    return std::max(finest_step, step_for_each_device * size);
}

void Trends::add(Series& series, const DeviceView& device, const std::vector<ReadingPtr>& readings,
                 async::EventLoop loop) {
    if (device.status == DeviceStatus::connecting) {
        return;
    }
    std::vector<std::string> names;
    const Instant now = loop.now();
    Sample sample{.taken = now, .time = loop.wall_time()};
    for (const PolledGroup& polled : device.polled) {
        const auto& points = device.description->groups[polled.group].points;
        for (std::size_t i = 0; i < points.size() && names.size() < max_points; ++i) {
            if (points[i].type == PointType::number &&
                points[i].prominence != Prominence::ordinary) {
                names.push_back(points[i].name);
                sample.values.push_back(number_at(readings, polled.group, i));
            }
        }
    }
    sample.values.shrink_to_fit();
    // A wall clock that was set back would put the samples out of order.
    const bool set_back = !series.samples.empty() && sample.time <= series.samples.back().time;
    if (names != series.points || set_back) {
        series = {.points = std::move(names)};
    }
    series.samples.push_back(std::move(sample));
    while (now - series.samples.front().taken > span) {
        series.samples.pop_front();
    }
}

} // namespace busbar::service
