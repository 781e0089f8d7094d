#pragma once

#include "simulator/core/device_setup.hpp"

namespace busbar::simulator {

/// A genset controller. It has the options of a MenuDevice, and `mode` and `outage_every` (seconds,
/// or 0 for never). Remote 15 cuts the mains, and remote 16 raises the alarm UA1.
std::unique_ptr<SimulatedDevice> make_rgk(DeviceSetup& setup);

} // namespace busbar::simulator
