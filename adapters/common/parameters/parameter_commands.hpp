#pragma once

#include <string>
#include <string_view>

#include "common/parameters/parameter_store.hpp"

/// `read_parameter`, `write_parameter`, `backup_parameters` and `restore_parameters`, for every
/// family. An adapter passes its calls on to these.
namespace busbar::adapters {

/// Adds the four commands and the table's parameters. With an empty table they take a `type`.
void add_parameter_commands(Description& description, const ParameterTable& table);

bool is_parameter_command(std::string_view command);

/// For Adapter::check. Does nothing for another command.
void check_parameter_command(const ParameterStore& store, const std::string& model,
                             const std::string& command, const Json& arguments);

/// For Adapter::masked. Leaves another command's arguments as they are.
Json mask_parameter_command(const ParameterStore& store, const std::string& command,
                            const Json& arguments);

/// For Adapter::execute.
Task<Json> run_parameter_command(ParameterStore& store, device::Session& session, std::string model,
                                 std::string command, Json arguments);

} // namespace busbar::adapters
