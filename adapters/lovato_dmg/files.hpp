#pragma once

#include <string>

#include "yaml/node.hpp"

namespace busbar::lovato_dmg {

/// Parses one of this family's embedded YAML files on every call, so keep the result in a static.
yaml::Node parse_file(const std::string& name);

} // namespace busbar::lovato_dmg
