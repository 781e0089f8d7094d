#pragma once

#include "simulator/core/device_setup.hpp"

namespace busbar::simulator {

/// A DMG meter, a DMED310T2 or a DMECD. docs/devices/lovato-dmg.md lists its options.
std::unique_ptr<SimulatedDevice> make_dmg(DeviceSetup& setup);

} // namespace busbar::simulator
