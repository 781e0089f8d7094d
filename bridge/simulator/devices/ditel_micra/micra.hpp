#pragma once

#include "simulator/models.hpp"

namespace busbar::simulator {

/// An AC voltmeter on one phase, with an over-voltage and an under-voltage relay.
std::unique_ptr<Unit> make_micra(Setup& setup);

} // namespace busbar::simulator
