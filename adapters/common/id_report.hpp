#pragma once

#include <optional>
#include <string>

#include "device/session.hpp"

namespace busbar::adapters {

/// What a device that is present does with function 17.
struct IdReport {
    std::optional<modbus::Bytes> bytes; ///< As `Session::report_id` gives them.
    std::string why_none;               ///< In words, if there are no bytes.
};

/// For a device that may not have function 17. Many such devices ignore it, and do not refuse it.
/// Throws as Session does if the device does not answer a read either.
Task<IdReport> ask_for_id(device::Session& session);

} // namespace busbar::adapters
