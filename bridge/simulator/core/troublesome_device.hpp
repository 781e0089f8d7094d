#pragma once

#include <memory>

#include "simulator/core/device_setup.hpp"
#include "simulator/core/simulated_device.hpp"

namespace busbar::simulator {

/// Gives a device of any model the faults that the options ask for: see docs/simulator.md. Without
/// such an option, it returns the device itself. Throws Error (bad_argument) for an invalid option.
std::unique_ptr<SimulatedDevice> with_troubles(std::unique_ptr<SimulatedDevice> device,
                                               DeviceSetup& setup);

} // namespace busbar::simulator
