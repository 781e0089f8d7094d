#pragma once

#include "common/lovato_id.hpp"
#include "profile/device_family.hpp"

namespace busbar::lovato_dmg {

/// The DMG meters and the dataloggers. `find_model` names a device that is not the configured
/// model.
profile::DeviceFamily family(adapters::ModelLookup find_model);

/// The model of this family that gives this answer to function 17.
std::optional<device::Identity> recognise(const modbus::Bytes& reply);

} // namespace busbar::lovato_dmg
