#pragma once

#include <optional>

#include "device/session.hpp"
#include "profile/readout.hpp"

/// An 8BGA fills some rows only with one current input and others only with three, and does not say
/// how many it has.
namespace busbar::icar_8bga {

/// The number of current inputs, 1 or 3. None while the controller measures no voltage.
Task<std::optional<int>> count_current_inputs(device::Session& session);

/// Whether a current flows, but the wiring's own rows of the group `live` do not show it.
bool contradicts_wiring(const profile::Readout& live);

} // namespace busbar::icar_8bga
