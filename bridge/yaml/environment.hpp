#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace busbar::yaml {

/// Replaces `${NAME}` with the environment variable. As in a shell, `${NAME:-default}` gives the
/// default if the variable is not set or is empty. Calls `on_mistake` with the cause of each
/// reference that it cannot replace.
std::string expand_environment(std::string_view value,
                               const std::function<void(const std::string&)>& on_mistake);

} // namespace busbar::yaml
