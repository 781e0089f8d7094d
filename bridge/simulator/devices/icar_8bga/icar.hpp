#pragma once

#include "simulator/core/device_setup.hpp"

namespace busbar::simulator {

/// An 8BGA. Beside those of a MenuDevice its option is `steps`, the number that are fitted.
std::unique_ptr<SimulatedDevice> make_icar(DeviceSetup& setup);

} // namespace busbar::simulator
