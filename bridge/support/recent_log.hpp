#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "support/chrono.hpp"
#include "support/log.hpp"
#include "support/names.hpp"

/// The end of the log, in memory, for callers who cannot log in to the host. Any thread may call
/// it.
namespace busbar::log {

inline constexpr Names<Level, 4> level_names{{"debug", "info", "warning", "error"}};

struct Entry {
    Timestamp time;
    Level level = Level::info;
    std::string message;
};

void remember(Level level, std::string_view message);
/// The newest entries, oldest first.
std::vector<Entry> recent(std::int64_t limit);

} // namespace busbar::log
