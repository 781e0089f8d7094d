#pragma once

#include <optional>

#include "device/adapter.hpp"

/// A MICRA-E does not report its model, so it is recognised by the values in its registers.
namespace busbar::ditel_micra {

struct MicraState {
    device::Identity identity;
    bool ammeter = false;
    std::int64_t decimals = 0;
    /// The serial settings are valid for Modbus.
    bool speaks_modbus = false;
};

/// None if the registers are refused, or hold values that a MICRA-E cannot have.
Task<std::optional<MicraState>> read_state(device::Session& session);

/// For a device of unknown model, which needs more evidence than a configured model does.
Task<std::optional<device::Identity>> recognise(device::Session& session);

} // namespace busbar::ditel_micra
