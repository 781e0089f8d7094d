#pragma once

#include "simulator/models.hpp"

namespace busbar::simulator {

/// A DMG meter, a DMED310T2 or a DMECD. docs/devices/lovato-dmg.md lists its options.
std::unique_ptr<Unit> make_dmg(Setup& setup);

} // namespace busbar::simulator
