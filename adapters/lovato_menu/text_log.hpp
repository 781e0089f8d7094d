#pragma once

#include <cstdint>
#include <string_view>

#include "device/adapter.hpp"

namespace busbar::lovato_menu {

/// `2012/07/18;09:34:52;E1100,TEXT`. Only the RGK's manual names the separators, and shows a code.
device::LogEntry parse_entry(std::string_view line);

/// The job `read_log`.
Task<Json> read_log(device::Session& session, std::int64_t limit);

/// For Adapter::follow_log. While the log's position is that of the mark no entry is read. The
/// exception is `after_a_gap`, since exactly one full ring of entries may have arrived meanwhile.
Task<device::LogUpdate> follow_log(device::Session& session, Json mark, bool after_a_gap);

} // namespace busbar::lovato_menu
