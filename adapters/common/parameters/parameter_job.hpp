#pragma once

#include <string>

#include "common/parameters/parameter_store.hpp"

namespace busbar::adapters {

enum class ParameterAction { read, write, back_up, restore };

/// Runs one of the four parameter commands. The caller keeps the store alive.
Task<Json> run_parameter_job(ParameterAction action, ParameterStore& store,
                             device::Session& session, std::string model, Json arguments);

} // namespace busbar::adapters
