#pragma once

#include <string>
#include <string_view>

#include "config/config.hpp"

namespace busbar::config {

/// A message about these files, with `****` for all that may be a secret: the value of each
/// `${NAME}`, and whatever stands in the place of a password or a token, however mistyped. A very
/// long message is cut.
std::string without_secrets(std::string_view message, const Files& files);

} // namespace busbar::config
