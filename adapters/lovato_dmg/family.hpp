#pragma once

#include "profile/device_family.hpp"

namespace busbar::lovato_dmg {

profile::DeviceFamily family();

} // namespace busbar::lovato_dmg
