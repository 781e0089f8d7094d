#pragma once

#include "catalogue/catalogue.hpp"
#include "simulator/core/device_setup.hpp"
#include "simulator/core/simulated_device.hpp"

namespace busbar::simulator {

/// Makes a simulated device of any model in the catalogue, including a user's profile.
/// Throws Error (bad_argument) for an unknown model or option.
std::unique_ptr<SimulatedDevice> make_device(const adapters::Catalogue& catalogue,
                                             const std::string& model, DeviceOptions options = {},
                                             std::uint8_t unit_id = 1);

} // namespace busbar::simulator
