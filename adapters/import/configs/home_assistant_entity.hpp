#pragma once

#include <vector>

#include "import/configs/entity.hpp"

namespace busbar::importer {

/// The points of one entity, read as Home Assistant's Modbus integration reads it. Throws
/// UnusableRow or FileError if the entity cannot be imported.
std::vector<Register> home_assistant_registers(const FoundEntity& found);

} // namespace busbar::importer
