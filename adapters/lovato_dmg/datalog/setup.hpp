#pragma once

#include <string>

#include "lovato_dmg/datalog/measures.hpp"
#include "model/command.hpp"

namespace busbar::lovato_dmg {

CommandInfo setup_datalog_command(const MeasureTable& table);

/// Throws Error (bad_argument).
void check_setup_datalog(const MeasureTable& table, std::size_t read_limit, const Json& arguments);

/// The manual's 13 steps, which erase every record. An error says in what state they stopped.
Task<Json> setup_datalog(device::Session& session, std::string model, Json arguments);

} // namespace busbar::lovato_dmg
