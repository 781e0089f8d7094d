#pragma once

#include <string>
#include <vector>

#include "device/session.hpp"

namespace busbar::lovato_menu {

inline constexpr int log_capacity = 250;

struct LogPosition {
    int count = 0;   ///< Stops at the capacity.
    int pointer = 0; ///< Rises with each entry, and wraps.

    bool operator==(const LogPosition&) const = default;
};

Task<LogPosition> read_log_position(device::Session& session);

/// The fewest entries that lead from one position to the other. The manuals disagree on where the
/// pointer wraps to, so across a wrap it may be one more.
int entries_between(LogPosition before, LogPosition after);

/// Reads the log from its newest entry back. The device numbers its entries from the newest, so
/// each new entry renumbers the rest. This class allows for that, and serves one job.
class LogReader {
public:
    explicit LogReader(device::Session& session) : session_(&session) {}

    Task<> open();
    /// Where the log stood when the first entry that `take` gave was its newest.
    LogPosition start() const { return start_; }
    /// The texts of the next older entries: fewer than `most` at the end, and then none.
    Task<std::vector<std::string>> take(int most);

private:
    Task<std::vector<std::string>> read_entries(int first, int count);
    Task<int> first_unread();
    void allow_for(LogPosition moved);

    device::Session* session_;
    LogPosition start_;
    LogPosition present_;
    int next_ = 1;         ///< The device's present number for the next entry to take.
    std::string last_;     ///< The last entry that was taken.
    bool wrapped_ = false; ///< Since `last_` was read, so `next_` may be one too low.
};

} // namespace busbar::lovato_menu
