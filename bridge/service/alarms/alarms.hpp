#pragma once

#include "service/journal.hpp"
#include "service/state/views.hpp"

namespace busbar::service {

/// If the reading has a list of `alarms`, records an event for each difference from the last
/// recorded list, which may be from before a restart. An unknown list changes nothing.
void record_alarms(Journal& journal, const DeviceView& device, const Reading& reading);

} // namespace busbar::service
