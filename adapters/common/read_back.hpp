#pragma once

#include <string>

#include "device/session.hpp"

namespace busbar::adapters {

/// Runs a write. Gives false if the write was sent and no answer came. Only a read-back can then
/// show the outcome.
Task<bool> acknowledged(Task<> write);

/// For a read-back that failed: `what` was sent, and its outcome is unknown.
Error unconfirmed(const std::string& what, const Error& cause);

} // namespace busbar::adapters
