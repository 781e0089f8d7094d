#pragma once

#include "common/lovato_id.hpp"
#include "profile/device_family.hpp"

namespace busbar::lovato_dcrj {

/// The DCRJ8 and DCRJ12 power factor controllers. `find_model` names a device that is not the
/// configured model.
profile::DeviceFamily family(adapters::ModelLookup find_model);

} // namespace busbar::lovato_dcrj
