#pragma once

#include "simulator/core/device_setup.hpp"

namespace busbar::simulator {

/// An 8BGA. It has the options of a MenuDevice, and `steps`, which is the number of fitted steps.
std::unique_ptr<SimulatedDevice> make_icar(DeviceSetup& setup);

} // namespace busbar::simulator
