#pragma once

#include <vector>

#include "profile/device_family.hpp"

namespace busbar::adapters {

/// In the order in which they are listed and tried on an unknown device.
std::vector<profile::DeviceFamily> built_in_families();

} // namespace busbar::adapters
