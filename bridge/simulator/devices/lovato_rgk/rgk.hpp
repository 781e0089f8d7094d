#pragma once

#include "simulator/models.hpp"

namespace busbar::simulator {

/// A genset controller. Beside those of a MenuUnit its options are `mode`, and `outage_every`
/// (seconds, or 0 for never). Remote 15 cuts the mains, and remote 16 raises the alarm UA1.
std::unique_ptr<Unit> make_rgk(Setup& setup);

} // namespace busbar::simulator
