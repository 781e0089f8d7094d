#pragma once

#include <string>

#include "common/parameters/parameter_store.hpp"

/// The coroutines of the four parameter commands. The caller keeps the store alive.
namespace busbar::adapters {

using ParameterJobFunction = Task<Json>(ParameterStore& store, device::Session& session,
                                        std::string model, Json arguments);

ParameterJobFunction read_parameter;
ParameterJobFunction write_parameter;
ParameterJobFunction backup_parameters;
ParameterJobFunction restore_parameters;

} // namespace busbar::adapters
