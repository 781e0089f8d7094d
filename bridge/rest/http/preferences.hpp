#pragma once

#include <chrono>
#include <optional>
#include <string_view>

namespace busbar::rest {

/// What Busbar uses of the header `Prefer` (RFC 7240).
struct Preferences {
    bool respond_async = false;
    std::optional<std::chrono::seconds> wait;
};

/// Ignores what it does not understand, as the RFC requires.
Preferences parse_preferences(std::string_view header);

} // namespace busbar::rest
