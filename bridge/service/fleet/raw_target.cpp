#include "service/fleet/raw_target.hpp"

#include <algorithm>

#include "modbus/pdu.hpp"

namespace busbar::service {
namespace {

bool runs_procedure(const std::shared_ptr<Device>& device) {
    return device->procedure_lock().queued() > 0 || !device->long_jobs().empty();
}

} // namespace

Task<RawTarget> find_raw_target(const Fleet& fleet, Bus& its_bus, int unit_id,
                                modbus::Pdu request) {
    RawTarget target{.reached = fleet.devices_at(its_bus, unit_id)};
    if (!target.reached.empty()) {
        target.device = target.reached.front();
        co_return target;
    }
    const Devices configured = fleet.devices_on(its_bus);
    UnitIdAliases& aliases = its_bus.aliases();
    target.reached = aliases.possible_targets(unit_id, configured);
    // Behind a gateway the test costs two timeouts, so it waits until a read depends on it.
    if (modbus::only_reads(request.front()) &&
        (holds_secret(target.reached, modbus::parse_request(request).read) ||
         std::ranges::any_of(target.reached, runs_procedure))) {
        co_await aliases.test(unit_id, configured);
        target.reached = aliases.possible_targets(unit_id, configured);
    }
    co_return target;
}

bool holds_secret(const Devices& devices, const std::optional<modbus::Block>& block) {
    return block && std::ranges::any_of(devices, [&](const auto& device) {
               return !device->adapter() || device->adapter()->holds_secret(*block);
           });
}

Task<> ProcedureClaims::take(const Devices& devices, Instant deadline) {
    for (const auto& device : devices) {
        const bool holds = co_await claims_.emplace_back(device->procedure_lock()).wait(deadline);
        if (!holds || device->retired() || !device->long_jobs().empty()) {
            throw Error(ErrorCode::busy, "a procedure is running on the device");
        }
    }
}

} // namespace busbar::service
