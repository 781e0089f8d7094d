#pragma once

#include <memory>
#include <string>
#include <vector>

#include "common/parameters/parameter_store.hpp"
#include "device/procedure.hpp"

namespace busbar::adapters {

/// The rows for `read_parameter`, `write_parameter`, `backup_parameters` and `restore_parameters`,
/// for every family. If the store's table is empty, the commands take a `type`.
std::vector<device::Procedure> parameter_procedures(const std::shared_ptr<ParameterStore>& store,
                                                    const std::string& model);

std::vector<ParameterInfo> describe(const ParameterTable& table);

} // namespace busbar::adapters
