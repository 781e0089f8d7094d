#pragma once

#include <cstdint>

#include "device/adapter.hpp"
#include "lovato_dmg/measure_scale.hpp"

/// The DMG900's ring of 100 events. Its pointer may count from 0 or from 1, and its counter may
/// or may not stop at 100, so these functions rely on the contents of the slots.
namespace busbar::lovato_dmg {

/// Adds the newest `limit` entries as rows, newest first.
Task<Json> read_log(device::Session& session, MeterScales scales, std::int64_t limit);

/// For Adapter::follow_log. The mark holds a fingerprint of each slot.
Task<device::LogUpdate> follow_log(device::Session& session, MeterScales scales, Json mark);

} // namespace busbar::lovato_dmg
