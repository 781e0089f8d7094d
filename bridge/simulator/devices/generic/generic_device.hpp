#pragma once

#include "simulator/core/device_setup.hpp"

namespace busbar::simulator {

/// A unit for a user's profile. Its values move as their names and units suggest; a writable point
/// keeps what is written, and a command shows in the point that it reads back.
std::unique_ptr<SimulatedDevice> make_generic(DeviceSetup& setup);

} // namespace busbar::simulator
