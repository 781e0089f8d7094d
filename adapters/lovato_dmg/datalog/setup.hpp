#pragma once

#include "device/procedure.hpp"

namespace busbar::lovato_dmg {

/// The manual's 13 steps, which erase every record. An error says in what state they stopped.
device::Procedure setup_datalog_procedure(const std::string& model, std::size_t read_limit);

} // namespace busbar::lovato_dmg
