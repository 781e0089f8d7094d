#pragma once

#include <string>

#include "model/json.hpp"

/// Compares backup documents, which are results of `backup_parameters`.
namespace busbar::service {

/// The parameters of `now` whose values `before` does not confirm, because they differ or are new,
/// or because the model is another. They are in the form that `backup_parameters` takes as
/// `parameters`.
Json::Array unconfirmed_parameters(const Json& before, const Json& now);

/// `[{"code", "name", "was", "value", "unit"}]`, for the parameters whose value both documents
/// know.
Json changes_between(const Json& before, const Json& now);

/// Leaves out of `first` each value that `second`, a later read of some of its parameters, does not
/// repeat. The value in `before` takes its place, so that no change is missed once it is steady.
/// Returns whether all values were steady.
bool keep_steady_values(Json& first, const Json& second, const Json& before);

/// `CT primary: 800 A → 200 A`, for the first few changes.
std::string describe_changes(const Json& changes);

} // namespace busbar::service
