#include "lovato_menu/log_reader.hpp"

#include <algorithm>

#include "common/device_text.hpp"

namespace busbar::lovato_menu {
namespace {

using device::Handling;

constexpr std::uint16_t position_register = 0x5030 - 1;
constexpr std::uint16_t text_register = 0x5032 - 1;
constexpr std::uint16_t text_words = 43;
constexpr int attempts = 3;

} // namespace

Task<LogPosition> read_log_position(device::Session& session) {
    const modbus::Words words = co_await session.read_input(position_register, 1);
    co_return LogPosition{.count = words.at(0) >> 8, .pointer = words.at(0) & 0xFF};
}

int entries_between(LogPosition before, LogPosition after) {
    if (before.pointer == log_capacity && after.pointer == 0) {
        return 1;
    }
    return ((after.pointer - before.pointer) % log_capacity + log_capacity) % log_capacity;
}

Task<> LogReader::open() {
    start_ = co_await read_log_position(*session_);
    present_ = start_;
}

Task<std::vector<std::string>> LogReader::take(int most) {
    // A shorter run has a better chance of finishing between two new entries.
    for (int attempt = 0; attempt < 2 * attempts; ++attempt, most = (most + 1) / 2) {
        std::vector<std::string> entries;
        if (next_ > present_.count) {
            co_return entries;
        }
        const int first = co_await first_unread();
        entries = co_await read_entries(first, std::min(most, present_.count - first + 1));
        const LogPosition after = co_await read_log_position(*session_);
        if (after == present_) {
            next_ = first + static_cast<int>(entries.size());
            last_ = entries.empty() ? last_ : entries.back();
            wrapped_ = false;
            co_return entries;
        }
        allow_for(after);
    }
    throw Error(ErrorCode::busy, "the device adds to its event log faster than it can be read");
}

/// Each read of the text moves on to the next entry, so after a lost reply the entry is selected
/// again.
Task<std::vector<std::string>> LogReader::read_entries(int first, int count) {
    std::vector<std::string> entries;
    int failures = 0;
    while (std::ssize(entries) < count) {
        if (entries.empty() || failures > 0) {
            const auto number = static_cast<std::uint16_t>(first + std::ssize(entries));
            co_await session_->write_register(position_register, number, Handling::selection);
        }
        try {
            const modbus::Words words =
                co_await session_->read_input(text_register, text_words, Handling::once);
            entries.push_back(adapters::text_from_words(words));
            failures = 0;
        } catch (const Error& error) {
            if (error.code() != ErrorCode::no_answer || ++failures == attempts) {
                throw;
            }
        }
    }
    co_return entries;
}

/// Like the entries themselves, the answer holds only if the log has not moved meanwhile.
Task<int> LogReader::first_unread() {
    if (!wrapped_) {
        co_return next_;
    }
    const std::vector<std::string> previous = co_await read_entries(next_ - 1, 1);
    co_return previous.front() == last_ ? next_ : next_ + 1;
}

void LogReader::allow_for(LogPosition moved) {
    const LogPosition before = std::exchange(present_, moved);
    if (next_ == 1) {
        start_ = moved;
        return;
    }
    if (moved.count < before.count) {
        throw Error(ErrorCode::wrong_state, "the event log was emptied while it was being read");
    }
    next_ += entries_between(before, moved);
    wrapped_ = wrapped_ || moved.pointer < before.pointer;
}

} // namespace busbar::lovato_menu
