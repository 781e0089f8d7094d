#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/parameters/parameter_store.hpp"

/// Reads the arguments of the parameter commands. Each function throws Error (bad_argument).
namespace busbar::adapters {

/// Stands for a password.
inline constexpr std::string_view masked_value = "****";

struct ParameterSetting {
    Parameter parameter;
    Json value;
};

/// What a restore will do, as far as that is known before the first request.
struct RestorePlan {
    std::vector<ParameterSetting> settings; ///< In the order of writing.
    Json skipped = Json::object();          ///< The reason, by code.
};

/// The parameter that an object's `code` and `type` name.
Parameter named_parameter(const ParameterStore& store, const Json& arguments);

/// What `write_parameter` is to write.
ParameterSetting setting_to_write(const ParameterStore& store, const Json& arguments);

/// A parameter of a backup, with the `type` that the caller gave it, if any.
struct ListedParameter {
    Parameter parameter;
    Json type;
};

std::vector<ListedParameter> parameters_to_back_up(const ParameterStore& store,
                                                   const Json& arguments);

RestorePlan plan_restore(const ParameterStore& store, const std::string& model,
                         const Json& arguments);

/// A snapshot is not checked here: the service passes it as `backup` when the restore runs.
void check_restore(const ParameterStore& store, const std::string& model, const Json& arguments);

// These give the arguments without passwords. They take unchecked arguments, and do not throw.

/// For `read_parameter` and `write_parameter`.
Json masked_setting(const ParameterStore& store, const Json& arguments);
Json masked_restore(const ParameterStore& store, const Json& arguments);

} // namespace busbar::adapters
