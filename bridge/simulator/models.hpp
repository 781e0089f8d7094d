#pragma once

#include "simulator/core/device_setup.hpp"

namespace busbar::simulator {

/// A simulated unit of any model in the catalogue, a user's too.
/// Throws Error (bad_argument) for an unknown model or option.
std::unique_ptr<SimulatedDevice> make_device(const adapters::Catalogue& catalogue,
                                             const std::string& model, DeviceOptions options = {},
                                             std::uint8_t unit_id = 1);

} // namespace busbar::simulator
