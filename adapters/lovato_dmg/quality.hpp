#pragma once

#include "device/procedure.hpp"

namespace busbar::lovato_dmg {

/// The DMG900's EN 50160 data. The counters are points of the profile, so the adapter reads them.
std::vector<device::Procedure> quality_procedures(decltype(device::Procedure::run) read_counters);

} // namespace busbar::lovato_dmg
