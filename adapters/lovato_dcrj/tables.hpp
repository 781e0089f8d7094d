#pragma once

#include "common/parameters/parameter_table.hpp"
#include "profile/load/profile_file.hpp"

/// The family's YAML files, each parsed when it is first needed. Any thread may call these.
namespace busbar::lovato_dcrj {

profile::ProfileFilePtr profile_file();
const adapters::ParameterTable& parameters_of(const std::string& model);
/// What an event log code means.
std::string event_text(int code);

} // namespace busbar::lovato_dcrj
