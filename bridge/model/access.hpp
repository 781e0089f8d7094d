#pragma once

#include <optional>
#include <string_view>

namespace busbar {

/// Each level includes the levels before it.
enum class Access { read, operate, configure, erase };

std::string_view to_string(Access access);
std::optional<Access> parse_access(std::string_view name);

} // namespace busbar
