#pragma once

#include "simulator/core/device_setup.hpp"

namespace busbar::simulator {

/// An AC voltmeter on one phase, with an over-voltage and an under-voltage relay.
std::unique_ptr<SimulatedDevice> make_micra(DeviceSetup& setup);

} // namespace busbar::simulator
