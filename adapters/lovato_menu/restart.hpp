#pragma once

#include <cstdint>

#include "device/session.hpp"

namespace busbar::lovato_menu {

/// Sends a function 06 write that restarts the device, once, and waits until the device is back.
/// Throws Error (outcome_unknown) unless something shows that the write arrived: a reply, a time
/// without answers, or a new entry in its log.
Task<> restart_by(device::Session& session, std::uint16_t address, std::uint16_t value);

} // namespace busbar::lovato_menu
