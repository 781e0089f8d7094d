#pragma once

#include "device/procedure.hpp"

namespace busbar::lovato_dmg {

struct DatalogSize {
    std::uint32_t records = 0;
    std::uint32_t flash_bytes = 0;
};

/// Throws Error (wrong_state) if the meter has no datalogger.
Task<DatalogSize> read_datalog_size(device::Session& session);

device::Procedure datalog_status_procedure(const std::string& model);

} // namespace busbar::lovato_dmg
