#pragma once

#include "import/configs/entity.hpp"

namespace busbar::importer {

/// The point of one entity, read as ESPHome's `modbus_controller` reads it, without its period.
/// Throws UnusableRow or FileError if the entity cannot be imported.
Register esphome_register(const FoundEntity& found);

} // namespace busbar::importer
