#pragma once

#include "common/parameters/parameter_table.hpp"

/// The meter's settings, which are loaded when they are first needed. Any thread may call these.
namespace busbar::ditel_micra {

/// Their addresses count bytes: see layout.hpp.
const adapters::ParameterTable& settings();
/// The code must be in the table.
const adapters::Parameter& setting(std::string_view code);

} // namespace busbar::ditel_micra
