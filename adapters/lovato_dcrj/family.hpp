#pragma once

#include "profile/device_family.hpp"

namespace busbar::lovato_dcrj {

/// The DCRJ8 and DCRJ12 power factor controllers.
profile::DeviceFamily family();

} // namespace busbar::lovato_dcrj
