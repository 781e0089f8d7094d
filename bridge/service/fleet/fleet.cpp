#include "service/fleet/fleet.hpp"

#include <algorithm>

#include "service/polling/poller.hpp"

namespace busbar::service {
namespace {

using namespace std::chrono_literals;

/// How long a procedure has to reach a point at which it can stop.
constexpr Duration reload_grace = 10s;
constexpr Duration stop_grace = 600ms;

/// A large fleet connects in waves, which spares its gateways and bounds the peak in memory.
constexpr std::size_t wave_size = 100;
constexpr Duration wave_gap = 50ms;

template <typename Map>
typename Map::mapped_type find_or_null(const Map& map, const std::string& id) {
    const auto found = map.find(id);
    return found == map.end() ? nullptr : found->second;
}

bool has_jobs(const std::weak_ptr<Device>& leaving) {
    const auto device = leaving.lock();
    return device && device->procedure_lock().queued() + device->command_lock().queued() > 0;
}

} // namespace

std::shared_ptr<Device> Fleet::device(const std::string& id) const {
    return find_or_null(devices_, id);
}

std::shared_ptr<Device> Fleet::device_at(const std::string& bus, int unit) const {
    for (const auto& [id, device] : devices_) {
        if (device->settings().unit == unit && device->settings().bus == bus) {
            return device;
        }
    }
    return nullptr;
}

std::shared_ptr<Bus> Fleet::line(const std::string& id) const {
    return find_or_null(lines_, id);
}

std::vector<bus::Report> Fleet::reports() const {
    std::vector<bus::Report> reports;
    reports.reserve(line_order_.size());
    for (const std::string& id : line_order_) {
        reports.push_back(lines_.at(id)->report());
    }
    return reports;
}

void Fleet::apply(Settings settings) {
    const Lines old_lines = replace_lines(std::move(settings.buses));
    const Devices old_devices = replace_devices(std::move(settings.devices));
    retire(old_devices, old_lines, reload_grace);
}

void Fleet::start() {
    started_ = true;
    start_newcomers();
}

void Fleet::stop() {
    line_order_.clear();
    newcomers_.clear();
    retire(std::exchange(devices_, {}), std::exchange(lines_, {}), stop_grace);
}

Fleet::Lines Fleet::replace_lines(std::vector<bus::Settings> buses) {
    Lines former = std::exchange(lines_, {});
    line_order_.clear();
    for (bus::Settings& settings : buses) {
        const std::string& id = line_order_.emplace_back(settings.id);
        const auto old = find_or_null(former, id);
        if (old && bus::same_line(old->settings(), settings)) {
            lines_.insert(former.extract(id));
        } else {
            lines_[id] = std::make_shared<Bus>(context_.io, std::move(settings));
        }
    }
    return former;
}

Fleet::Devices Fleet::replace_devices(std::vector<DeviceSettings> devices) {
    Devices former = std::exchange(devices_, {});
    std::vector<DevicePtr> views;
    for (DeviceSettings& settings : devices) {
        const auto& line = lines_.at(settings.bus);
        auto device = find_or_null(former, settings.id);
        if (device && device->settings() == settings && &device->line() == line.get()) {
            former.erase(settings.id);
        } else {
            device = std::make_shared<Device>(context_, std::move(settings), line);
            newcomers_.push_back(device);
        }
        views.push_back(device->view());
        devices_[device->id()] = device;
    }
    context_.cache.arrange(views);
    return former;
}

void Fleet::retire(const Devices& devices, const Lines& lines, Duration grace) {
    cutoff_ = SteadyClock::now() + grace;
    for (const auto& [id, device] : devices) {
        leaving_devices_.push_back(device);
    }
    for (const auto& leaving : leaving_devices_) {
        if (const auto device = leaving.lock()) {
            device->retire(cutoff_);
        }
    }
    for (const auto& [id, line] : lines) {
        leaving_lines_.push_back(line);
    }
    if (leaving_devices_.empty() && leaving_lines_.empty()) {
        start_newcomers();
    } else if (!std::exchange(settling_, true)) {
        spawn(context_.io, settle());
    }
}

Task<> Fleet::settle() {
    do {
        co_await sleep_for(10ms);
        std::erase_if(leaving_devices_, [](const auto& device) { return device.expired(); });
        if (std::ranges::none_of(leaving_devices_, has_jobs) || SteadyClock::now() >= cutoff_) {
            for (auto& line : std::exchange(leaving_lines_, {})) {
                ++closing_lines_;
                spawn(context_.io, close(std::move(line)));
            }
        }
    } while (!leaving_devices_.empty() || closing_lines_ > 0);
    settling_ = false;
    start_newcomers();
}

Task<> Fleet::close(std::shared_ptr<Bus> line) {
    co_await line->arbiter().stop();
    --closing_lines_;
}

void Fleet::start_newcomers() {
    if (!started_ || settling_) {
        return;
    }
    const Instant now = SteadyClock::now();
    std::size_t count = 0;
    for (const auto& newcomer : std::exchange(newcomers_, {})) {
        if (auto device = newcomer.lock()) {
            const Instant start = now + wave_gap * static_cast<int>(count++ / wave_size);
            spawn(context_.io, poll_device(std::move(device), next_rank_++, start));
        }
    }
}

} // namespace busbar::service
