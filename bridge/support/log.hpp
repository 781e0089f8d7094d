#pragma once

#include <string_view>

#include <fmt/core.h>

/// The log, on stderr. Any thread may call it. spdlog's headers compile slowly, so they stay in
/// log.cpp.
namespace busbar::log {

enum class Level { debug, info, warning, error };

void set_level(Level least);
bool enabled(Level level);
void write(Level level, std::string_view text);

template <Level level>
struct LevelLogger {
    template <typename... Args>
    void operator()(fmt::format_string<Args...> format, Args&&... args) const {
        if (enabled(level)) {
            write(level, fmt::format(format, std::forward<Args>(args)...));
        }
    }
};

inline constexpr LevelLogger<Level::debug> debug;
inline constexpr LevelLogger<Level::info> info;
inline constexpr LevelLogger<Level::warning> warning;
inline constexpr LevelLogger<Level::error> error;

} // namespace busbar::log
