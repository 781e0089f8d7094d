#pragma once

#include <cstdint>
#include <vector>

#include "store/sqlite.hpp"

namespace busbar::store {

/// Finds the oldest event that waits for no destination. A million older events may wait for a dead
/// one, so this remembers what it has searched. An index would cost a written page for each event.
class PublishedEvents {
public:
    /// The id, or 0 if there is none among all but the `kept` newest events.
    std::int64_t oldest(Sqlite& sql, int kept);
    void on_acknowledged(const std::vector<std::int64_t>& ids);

private:
    /// The ids after `after`, up to and including `last`.
    struct IdRange {
        std::int64_t after = 0;
        std::int64_t last = 0;
    };

    std::int64_t searched_up_to_ = 0;
    IdRange acknowledged_; ///< The part of the searched events that must be searched again.
};

} // namespace busbar::store
