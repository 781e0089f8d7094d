#include "store/published_events.hpp"

#include <algorithm>

namespace busbar::store {
namespace {

/// Moves `after` past the events that wait.
std::int64_t first_published(Sqlite& sql, std::int64_t& after, std::int64_t last) {
    const std::int64_t found = sql.integer(
        "SELECT id FROM events WHERE id > ? AND id <= ? AND NOT waiting ORDER BY id LIMIT 1", after,
        last);
    after = found != 0 ? found - 1 : std::max(after, last);
    return found;
}

} // namespace

std::int64_t PublishedEvents::oldest(Sqlite& sql, int kept) {
    const std::int64_t newest =
        sql.integer("SELECT id FROM events ORDER BY id DESC LIMIT 1 OFFSET ?", kept);
    const std::int64_t found =
        first_published(sql, acknowledged_.after, std::min(acknowledged_.last, newest));
    return found != 0 ? found : first_published(sql, searched_up_to_, newest);
}

void PublishedEvents::on_acknowledged(const std::vector<std::int64_t>& ids) {
    for (const std::int64_t id : ids) {
        if (id > searched_up_to_) {
            continue;
        }
        const bool is_empty = acknowledged_.after >= acknowledged_.last;
        acknowledged_ = {is_empty ? id - 1 : std::min(acknowledged_.after, id - 1),
                         is_empty ? id : std::max(acknowledged_.last, id)};
    }
}

} // namespace busbar::store
