#pragma once

#include "model/command.hpp"

namespace busbar::service {

/// The adapter does not take `confirm`. If the command never needs it, it stays in, and is refused
/// as an unknown argument.
Json without_confirmation(const CommandInfo& command, Json arguments);

} // namespace busbar::service
