#pragma once

#include <string>
#include <vector>

#include "model/event.hpp"

namespace busbar::webhook {

/// An object with a member for each placeholder. It is null if this event has no such value.
Json placeholder_values(const Event& event, const std::string& device_name,
                        const std::string& bridge_name);
std::vector<std::string> placeholder_names();

/// A placeholder's value as people read it: a text without quotes, and nothing for null.
std::string plain_text(const Json& value);

} // namespace busbar::webhook
