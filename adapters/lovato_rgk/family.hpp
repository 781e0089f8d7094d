#pragma once

#include "profile/device_family.hpp"

namespace busbar::lovato_rgk {

profile::Family family();

} // namespace busbar::lovato_rgk
