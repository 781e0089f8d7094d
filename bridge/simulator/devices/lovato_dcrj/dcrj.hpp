#pragma once

#include "simulator/models.hpp"

namespace busbar::simulator {

/// A DCRJ8 or DCRJ12 on a capacitor bank. docs/simulator.md lists its options.
std::unique_ptr<Unit> make_dcrj(Setup& setup);

} // namespace busbar::simulator
