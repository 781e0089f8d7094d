#pragma once

#include <optional>

#include "modbus/exchange.hpp"
#include "model/time.hpp"

namespace busbar::simulator {

class DeviceOptions;

/// A simulated device. It has no timer, and advances its state to `now` when it gets a request.
class SimulatedDevice {
public:
    virtual ~SimulatedDevice() = default;

    /// Takes the options that tell it from other devices of its model. Call it once, at the start.
    virtual void personalise(DeviceOptions& /*options*/) {}
    /// Returns none if the real device would not reply.
    virtual std::optional<modbus::Pdu> answer(const modbus::Pdu& request, Instant now) = 0;
    /// Whether a write to these registers moves a cursor, so that a later request depends on it.
    virtual bool is_menu_access(modbus::Block /*written*/) const { return false; }
};

} // namespace busbar::simulator
