#pragma once

#include "common/parameters/parameter_table.hpp"
#include "profile/load/profile_file.hpp"

/// The family's YAML files, each parsed when it is first needed. Any thread may call these.
namespace busbar::ditel_micra {

profile::ProfileFilePtr profile_file();
/// Their addresses count bytes: see layout.hpp.
const adapters::ParameterTable& settings();
/// The code must be in the table.
const adapters::Parameter& setting(std::string_view code);

} // namespace busbar::ditel_micra
