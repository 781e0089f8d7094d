#include "support/log.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdlib>
#include <memory>
#include <string>

#include <spdlog/logger.h>
#include <spdlog/sinks/ansicolor_sink.h>

#include "support/recent_log.hpp"

namespace busbar::log {

namespace {

std::atomic<Level> least_level{Level::info};

spdlog::logger make_logger() {
    spdlog::logger logger("busbar", std::make_shared<spdlog::sinks::ansicolor_stderr_sink_mt>());
    logger.set_level(spdlog::level::debug);
    const bool journal_adds_time = std::getenv("JOURNAL_STREAM") != nullptr;
    logger.set_pattern(journal_adds_time ? "%l: %v" : "%Y-%m-%d %H:%M:%S.%e %^%l%$: %v");
    return logger;
}

} // namespace

void set_level(Level least) {
    least_level = least;
}

bool enabled(Level level) {
    return level >= least_level;
}

void write(Level level, std::string_view text) {
    static spdlog::logger logger = make_logger();
    constexpr std::array levels{spdlog::level::debug, spdlog::level::info, spdlog::level::warn,
                                spdlog::level::err};
    // Text from a device or a caller must not start a false log line or control the terminal.
    std::string line(text);
    std::ranges::replace_if(line, [](unsigned char c) { return c < 0x20 || c == 0x7F; }, ' ');
    if (level > Level::debug) {
        remember(level, line);
    }
    logger.log(levels.at(static_cast<std::size_t>(level)), spdlog::string_view_t(line));
}

} // namespace busbar::log
