#pragma once

#include "simulator/core/device_setup.hpp"

namespace busbar::simulator {

/// A device for a user's profile. Its values vary as their names and units suggest. A writable
/// point keeps the written value, and a command changes the point that it reads back.
std::unique_ptr<SimulatedDevice> make_generic(DeviceSetup& setup);

} // namespace busbar::simulator
