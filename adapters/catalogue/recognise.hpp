#pragma once

#include <vector>

#include "catalogue/device_family.hpp"

namespace busbar::adapters {

/// Sends function 17. If the device refuses or ignores it, tries the families that recognise their
/// devices by registers. Gives no `make_adapter`. Throws as Session does if the device is absent.
Task<device::Recognised> recognise(device::Session& session,
                                   const std::vector<DeviceFamily>& families);

} // namespace busbar::adapters
