#pragma once

#include <optional>

#include "device/adapter.hpp"

/// A MICRA-E cannot say what it is, so it is told by what its registers hold.
namespace busbar::ditel_micra {

struct MicraState {
    device::Identity identity;
    bool ammeter = false;
    std::int64_t decimals = 0;
    /// Its serial settings are those of a meter that speaks Modbus.
    bool speaks_modbus = false;
};

/// None if the registers hold what no MICRA-E would, or are refused.
Task<std::optional<MicraState>> read_state(device::Session& session);

/// For a unit of unknown model, where more evidence is needed than for a configured one.
Task<std::optional<device::Identity>> recognise(device::Session& session);

} // namespace busbar::ditel_micra
