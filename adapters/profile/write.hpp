#pragma once

#include <functional>
#include <string>

#include "device/session.hpp"
#include "profile/profile.hpp"

namespace busbar::profile {

/// A command with its arguments applied.
struct PreparedWrite {
    modbus::Block block;
    Value value;          ///< As the command's encoding takes it.
    std::string shown_by; ///< The point to read back.
    Value expected;       ///< What that must show.
};

/// Throws Error (bad_argument) if the registers cannot hold the value.
PreparedWrite prepare_write(const WriteCommand& command, const Json& arguments);

/// Registers that the value shares are read first; if that fails, nothing is written.
Task<> send_write(device::Session& session, const WriteCommand& command, const PreparedWrite& write,
                  device::Handling handling);

/// The `mismatch` of the write's read-back. Call it before the write is sent.
std::function<std::string(const Value&)> mismatch_of(const device::Session& session,
                                                     const WriteCommand& command,
                                                     const PreparedWrite& write);

} // namespace busbar::profile
