#include "app/bus_load.hpp"

namespace busbar::app {

std::vector<PlannedPoll> planned_polls(const service::DeviceSettings& device,
                                       const bus::Settings& bus) {
    if (!device.driver.make_adapter) {
        return {};
    }
    const auto adapter = device.driver.make_adapter();
    const auto description = adapter->description();
    const bool ascii = bus.endpoint.framing == modbus::Framing::ascii;
    std::vector<PlannedPoll> polls;
    for (const auto& [group, every] : service::polled_groups(device, *description)) {
        const GroupInfo& info = description->groups[group];
        polls.push_back({info.name, info.points.size(), every, adapter->plan(group, ascii)});
    }
    return polls;
}

BusLoad expected_load(const bus::Settings& bus,
                      const std::vector<service::DeviceSettings>& devices) {
    using Seconds = std::chrono::duration<double>;
    BusLoad demand;
    for (const auto& device : devices) {
        if (device.bus != bus.id) {
            continue;
        }
        demand.incomplete |= !device.driver.make_adapter;
        for (const PlannedPoll& poll : planned_polls(device, bus)) {
            const bool continuous = poll.every == Duration::zero();
            const double rate = continuous ? 0 : 1 / Seconds(poll.every).count();
            demand.continuous |= continuous;
            for (const auto& request : poll.requests) {
                demand.share_of_time += Seconds(bus::wire_time(bus, request)).count() * rate;
                demand.requests_per_second += rate;
            }
        }
    }
    return demand;
}

} // namespace busbar::app
