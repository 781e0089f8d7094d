#pragma once

#include <list>
#include <optional>

#include "service/fleet/fleet.hpp"

/// The rules for a request that names a unit id and not a device.
namespace busbar::service {

struct RawTarget {
    std::shared_ptr<Device> device; ///< Null for a unit id that is not in the config.
    /// The configured devices that the request may reach. Their passwords and locks apply to it.
    Devices reached;
};

/// May send a few reads, to find out whether the unit id is an alias.
Task<RawTarget> find_raw_target(const Fleet& fleet, Bus& its_bus, int unit_id, modbus::Pdu request);

/// Without an adapter, any register of a configured device may hold a password.
bool holds_secret(const Devices& devices, const std::optional<modbus::Block>& block);

/// Keeps procedures off some devices for as long as it lives, because a read between two steps of
/// a procedure could move a cursor in the device. The devices must outlive it.
class ProcedureClaims {
public:
    /// Throws Error (busy) if a procedure is still running at the deadline.
    Task<> take(const Devices& devices, Instant deadline);

private:
    std::list<async::Lock::Claim> claims_;
};

} // namespace busbar::service
