#pragma once

#include "simulator/core/device_setup.hpp"

namespace busbar::simulator {

/// A DCRJ8 or DCRJ12 on a capacitor bank. docs/simulator.md lists its options.
std::unique_ptr<SimulatedDevice> make_dcrj(DeviceSetup& setup);

} // namespace busbar::simulator
