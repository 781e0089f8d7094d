#include "service/fleet/fleet.hpp"

#include <algorithm>

#include "service/polling/poller.hpp"

namespace busbar::service {
namespace {

using namespace std::chrono_literals;

/// How long a procedure has to reach a point at which it can stop.
constexpr Duration reload_grace = 10s;
constexpr Duration stop_grace = 600ms;

/// A large fleet connects in batches, which spares its gateways and bounds the peak in memory.
constexpr std::size_t start_batch_size = 100;
constexpr Duration start_batch_gap = 50ms;

template <typename Map>
typename Map::mapped_type find_or_null(const Map& map, const std::string& id) {
    const auto found = map.find(id);
    return found == map.end() ? nullptr : found->second;
}

bool has_jobs(const std::weak_ptr<Device>& retired) {
    const auto device = retired.lock();
    return device && device->procedure_lock().queued() + device->command_lock().queued() > 0;
}

} // namespace

std::shared_ptr<Device> Fleet::device(const std::string& id) const {
    return find_or_null(devices_, id);
}

std::shared_ptr<Device> Fleet::device_at(const std::string& bus, int unit_id) const {
    for (const auto& [id, device] : devices_) {
        if (device->settings().unit_id == unit_id && device->settings().bus == bus) {
            return device;
        }
    }
    return nullptr;
}

std::shared_ptr<Bus> Fleet::bus(const std::string& id) const {
    return find_or_null(buses_, id);
}

std::vector<bus::Report> Fleet::reports() const {
    std::vector<bus::Report> reports;
    reports.reserve(bus_order_.size());
    for (const std::string& id : bus_order_) {
        reports.push_back(buses_.at(id)->report());
    }
    return reports;
}

void Fleet::apply(Settings settings) {
    const BusMap old_buses = replace_buses(std::move(settings.buses));
    const DeviceMap old_devices = replace_devices(std::move(settings.devices));
    retire(old_devices, old_buses, reload_grace);
}

void Fleet::start() {
    started_ = true;
    start_new_devices();
}

void Fleet::stop() {
    bus_order_.clear();
    new_devices_.clear();
    retire(std::exchange(devices_, {}), std::exchange(buses_, {}), stop_grace);
}

Fleet::BusMap Fleet::replace_buses(std::vector<bus::Settings> buses) {
    BusMap former = std::exchange(buses_, {});
    bus_order_.clear();
    for (bus::Settings& settings : buses) {
        const std::string& id = bus_order_.emplace_back(settings.id);
        const auto old = find_or_null(former, id);
        if (old && bus::same_except_share(old->settings(), settings)) {
            buses_.insert(former.extract(id));
        } else {
            buses_[id] = std::make_shared<Bus>(context_.loop, settings, make_link_);
        }
    }
    return former;
}

Fleet::DeviceMap Fleet::replace_devices(std::vector<DeviceSettings> devices) {
    DeviceMap former = std::exchange(devices_, {});
    std::vector<DevicePtr> views;
    for (DeviceSettings& settings : devices) {
        const auto& its_bus = buses_.at(settings.bus);
        auto device = find_or_null(former, settings.id);
        if (device && device->settings() == settings && &device->bus() == its_bus.get()) {
            former.erase(settings.id);
        } else {
            device = std::make_shared<Device>(context_, std::move(settings), its_bus);
            new_devices_.push_back(device);
        }
        views.push_back(device->view());
        devices_[device->id()] = device;
    }
    context_.cache.set_devices(views);
    return former;
}

void Fleet::retire(const DeviceMap& devices, const BusMap& buses, Duration grace) {
    cutoff_ = context_.loop.now() + grace;
    for (const auto& [id, device] : devices) {
        retired_devices_.push_back(device);
    }
    for (const auto& retired : retired_devices_) {
        if (const auto device = retired.lock()) {
            device->retire(cutoff_);
        }
    }
    for (const auto& [id, retired] : buses) {
        retired_buses_.push_back(retired);
    }
    if (retired_devices_.empty() && retired_buses_.empty()) {
        start_new_devices();
    } else if (!std::exchange(draining_, true)) {
        context_.loop.spawn(drain());
    }
}

Task<> Fleet::drain() {
    do {
        co_await context_.loop.sleep(10ms);
        std::erase_if(retired_devices_, [](const auto& device) { return device.expired(); });
        if (std::ranges::none_of(retired_devices_, has_jobs) || context_.loop.now() >= cutoff_) {
            for (auto& retired : std::exchange(retired_buses_, {})) {
                ++closing_buses_;
                context_.loop.spawn(close(std::move(retired)));
            }
        }
    } while (!retired_devices_.empty() || closing_buses_ > 0);
    draining_ = false;
    start_new_devices();
}

Task<> Fleet::close(std::shared_ptr<Bus> retired) {
    co_await retired->arbiter().stop();
    --closing_buses_;
}

void Fleet::start_new_devices() {
    if (!started_ || draining_) {
        return;
    }
    const Instant now = context_.loop.now();
    std::size_t count = 0;
    for (const auto& new_device : std::exchange(new_devices_, {})) {
        if (auto device = new_device.lock()) {
            const Instant start =
                now + start_batch_gap * static_cast<int>(count++ / start_batch_size);
            context_.loop.spawn(poll_device(std::move(device), next_rank_++, start));
        }
    }
}

} // namespace busbar::service
