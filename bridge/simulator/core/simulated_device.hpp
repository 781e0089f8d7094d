#pragma once

#include <optional>

#include "modbus/exchange.hpp"
#include "model/time.hpp"

namespace busbar::simulator {

/// A simulated device. It has no timer, and advances its state to `now` when it gets a request.
class SimulatedDevice {
public:
    virtual ~SimulatedDevice() = default;

    /// Returns none if the real device would not reply.
    virtual std::optional<modbus::Pdu> answer(const modbus::Pdu& request, Instant now) = 0;
};

} // namespace busbar::simulator
