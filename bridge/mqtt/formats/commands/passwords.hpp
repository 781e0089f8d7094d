#pragma once

#include "model/command.hpp"

namespace busbar::mqtt {

/// Removes the member `reveal`, with which a caller asks for a result that is not masked. Returns
/// its value. `command` is null if it is not known.
bool take_reveal(Json& arguments, const CommandInfo* command);
/// The same for a request, which has no argument of that name.
bool take_reveal(Json& arguments);

} // namespace busbar::mqtt
