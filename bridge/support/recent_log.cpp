#include "support/recent_log.hpp"

#include <algorithm>
#include <deque>
#include <mutex>

#include "support/text.hpp"

namespace busbar::log {
namespace {

constexpr std::size_t max_entries = 500;
constexpr std::size_t max_text_bytes = 64'000;
constexpr std::size_t max_message_bytes = 2000;

struct Ring {
    std::mutex mutex;
    std::deque<Entry> entries;
    std::size_t text_bytes = 0;
};

/// It is never destroyed, because a library's thread may log while the process exits.
Ring& ring() {
    static Ring& only = *new Ring;
    return only;
}

} // namespace

void remember(Level level, std::string_view message) {
    std::string kept = text::repair_utf8(message.substr(0, max_message_bytes));
    if (message.size() > max_message_bytes) {
        kept += "…";
    }
    auto& [mutex, entries, text_bytes] = ring();
    const std::scoped_lock lock(mutex);
    text_bytes += kept.size();
    entries.push_back({timestamp_now(), level, std::move(kept)});
    for (; entries.size() > max_entries || text_bytes > max_text_bytes; entries.pop_front()) {
        text_bytes -= entries.front().message.size();
    }
}

std::vector<Entry> recent(std::int64_t limit) {
    const std::scoped_lock lock(ring().mutex);
    const std::deque<Entry>& entries = ring().entries;
    const auto count = std::min<std::int64_t>(limit, std::ssize(entries));
    return {entries.end() - static_cast<std::ptrdiff_t>(count), entries.end()};
}

} // namespace busbar::log
