#pragma once

#include <cstdint>

#include "device/procedure.hpp"

namespace busbar::adapters {

/// Gives at most `limit` entries to Session::add_row, newest first.
using ReadLog = std::function<Task<Json>(device::Session& session, std::int64_t limit)>;

/// The row for `read_log`. The limit is `capacity`, unless the caller asks for fewer entries.
device::Procedure read_log_procedure(std::int64_t capacity, ReadLog read);

} // namespace busbar::adapters
