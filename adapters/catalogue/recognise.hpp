#pragma once

#include <vector>

#include "profile/device_family.hpp"

namespace busbar::adapters {

/// Asks the unit by function 17 and, if that names no model, lets the families that know their
/// units by registers look. Gives no `make_adapter`. Throws as Session does for a silent unit.
Task<device::Recognised> recognise(device::Session& session,
                                   const std::vector<profile::DeviceFamily>& families);

} // namespace busbar::adapters
