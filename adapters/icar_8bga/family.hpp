#pragma once

#include "profile/device_family.hpp"

namespace busbar::icar_8bga {

profile::DeviceFamily family();

} // namespace busbar::icar_8bga
