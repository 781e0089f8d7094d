#pragma once

#include "device/procedure.hpp"

namespace busbar::lovato_dmg {

device::Procedure wiring_test_procedure();

} // namespace busbar::lovato_dmg
