#pragma once

#include <cstdint>
#include <string>

#include "device/session.hpp"
#include "model/command.hpp"

namespace busbar::lovato_dmg {

struct DatalogSize {
    std::uint32_t records = 0;
    std::uint32_t flash_bytes = 0;
};

/// Throws Error (wrong_state) if the meter has no datalogger.
Task<DatalogSize> read_datalog_size(device::Session& session);

CommandInfo read_datalog_status_command();

/// Gives `{"state", "records", "flash_bytes", "measures"}`.
Task<Json> read_datalog_status(device::Session& session, std::string model);

} // namespace busbar::lovato_dmg
