#pragma once

#include "service/api.hpp"

namespace busbar::mqtt {

/// Whether the job's result must be masked where others than its caller can read it.
bool may_hold_password(const Job& job, const service::Api& api);
Json without_passwords(const Json& value);

/// Removes the member `reveal`, with which a caller asks for a result that is not masked. Returns
/// its value. `command` is null if it is not known.
bool take_reveal(Json& arguments, const CommandInfo* command);

} // namespace busbar::mqtt
