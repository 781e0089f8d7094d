#pragma once

#include "device/session.hpp"

namespace busbar::adapters {

/// After a request to restart, waits until the device answers function 17 again. Throws Error
/// (outcome_unknown) if it does not within a minute, or if the job is cancelled meanwhile.
Task<> wait_for_restart(device::Session& session);

/// The same after a save that gets no reply.
Task<> wait_for_save(device::Session& session);

} // namespace busbar::adapters
