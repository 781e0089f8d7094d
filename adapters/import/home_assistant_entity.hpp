#pragma once

#include <string>
#include <vector>

#include "import/register_list.hpp"
#include "yaml/node.hpp"

namespace busbar::importer {

/// The points of one entry under `platform` (`sensors`, `switches`…), read as Home Assistant's
/// Modbus integration reads it. Throws UnusableRow or FileError if the entry cannot be imported.
std::vector<Register> registers_of_entity(const yaml::Node& entity, const std::string& platform);

} // namespace busbar::importer
