#pragma once

#include "lovato_dmg/datalog/measures.hpp"
#include "model/command.hpp"

namespace busbar::lovato_dmg {

CommandInfo read_datalog_command();

/// Throws Error (bad_argument).
void check_read_datalog(const MeasureTable& table, const Json& arguments);

/// Adds each record as a row, oldest first, and holds none of them. Changes nothing in the meter.
Task<Json> read_datalog(device::Session& session, MeterScales scales, Json arguments);

} // namespace busbar::lovato_dmg
