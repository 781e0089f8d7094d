#pragma once

#include <optional>

#include "modbus/exchange.hpp"
#include "model/time.hpp"

namespace busbar::simulator {

/// A simulated device. It has no timer: it catches up to `now` when it is asked something.
class SimulatedDevice {
public:
    virtual ~SimulatedDevice() = default;

    /// None where the real unit would stay silent.
    virtual std::optional<modbus::Pdu> answer(const modbus::Pdu& request, Instant now) = 0;
};

} // namespace busbar::simulator
