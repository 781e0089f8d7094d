#include "store/tables.hpp"

#include <algorithm>
#include <limits>

namespace busbar::store {

std::int64_t total(Sqlite& sql, std::string_view name) {
    return sql.integer("SELECT value FROM totals WHERE name = ?", name);
}

std::int64_t stored_size(std::string_view text) {
    constexpr std::int64_t other_columns_and_indexes = 80;
    return static_cast<std::int64_t>(text.size()) + other_columns_and_indexes;
}

Json stored_json(const std::string& text) {
    try {
        return Json::parse(text);
    } catch (const Error&) {
        return Json::object({{"unreadable", text}});
    }
}

namespace events {
namespace {

std::vector<Event> read_all(Query rows) {
    std::vector<Event> found;
    while (rows.next()) {
        found.push_back({.id = rows.integer(0),
                         .time = Timestamp(std::chrono::milliseconds(rows.integer(1))),
                         .device = rows.text(2),
                         .type = parse_event_type(rows.text(3)),
                         .details = stored_json(rows.text(4))});
    }
    return found;
}

const char* search(bool one_device, bool oldest_first) {
    if (one_device) {
        return oldest_first ? "SELECT id, time, device, type, details FROM events "
                              "WHERE id > ?1 AND id < ?2 AND device = ?4 ORDER BY id LIMIT ?3"
                            : "SELECT id, time, device, type, details FROM events "
                              "WHERE id > ?1 AND id < ?2 AND device = ?4 ORDER BY id DESC LIMIT ?3";
    }
    return oldest_first ? "SELECT id, time, device, type, details FROM events "
                          "WHERE id > ?1 AND id < ?2 ORDER BY id LIMIT ?3"
                        : "SELECT id, time, device, type, details FROM events "
                          "WHERE id > ?1 AND id < ?2 ORDER BY id DESC LIMIT ?3";
}

} // namespace

void add(Sqlite& sql, const Event& event, bool to_outbox) {
    const auto details = event.details.dump();
    sql.run("INSERT INTO events VALUES (?, ?, ?, ?, ?, ?, ?)", event.id, stored_size(details),
            to_outbox ? 1 : 0, event.time.time_since_epoch().count(), event.device,
            to_string(event.type), details);
}

std::int64_t last_id(Sqlite& sql) {
    return sql.integer("SELECT max(id) FROM events");
}

std::vector<Event> find(Sqlite& sql, const EventQuery& filter) {
    auto rows = sql.query(search(!filter.device.empty(), filter.after.has_value()),
                          filter.after.value_or(-1),
                          filter.before.value_or(std::numeric_limits<std::int64_t>::max()),
                          std::max(filter.limit, 0));
    if (!filter.device.empty()) {
        rows.bind(filter.device);
    }
    auto found = read_all(std::move(rows));
    if (!filter.after) {
        std::reverse(found.begin(), found.end());
    }
    return found;
}

std::vector<Event> outbox(Sqlite& sql, std::int64_t after, int limit) {
    return read_all(
        sql.query("SELECT id, time, device, type, details FROM events INDEXED BY outbox "
                  "WHERE waiting AND id > ? ORDER BY id LIMIT ?",
                  after, limit));
}

void acknowledge(Sqlite& sql, std::int64_t after, std::int64_t up_to) {
    sql.run("UPDATE events INDEXED BY outbox SET waiting = 0 WHERE waiting AND id > ? AND id <= ?",
            after, up_to);
}

std::int64_t trim(Sqlite& sql, std::int64_t bytes) {
    const auto waiting_before = total(sql, "outbox_events");
    while (total(sql, "event_bytes") > bytes &&
           sql.run("DELETE FROM events WHERE id = (SELECT min(id) FROM events)") > 0) {
    }
    return waiting_before - total(sql, "outbox_events");
}

bool drop_history(Sqlite& sql) {
    return sql.run("DELETE FROM events WHERE id IN (SELECT id FROM events WHERE NOT waiting AND "
                   "id <= (SELECT id FROM events ORDER BY id DESC LIMIT 1 OFFSET 1000) "
                   "ORDER BY id LIMIT 64)") > 0;
}

} // namespace events

namespace notes {

void put(Sqlite& sql, const Note& note) {
    if (note.value.is_null()) {
        sql.run("DELETE FROM notes WHERE key = ? AND device = ?", note.key, note.device);
    } else {
        sql.run("INSERT OR REPLACE INTO notes VALUES (?, ?, ?)", note.key, note.device,
                note.value.dump());
    }
}

Json get(Sqlite& sql, const std::string& device, const std::string& key) {
    auto rows = sql.query("SELECT value FROM notes WHERE key = ? AND device = ?", key, device);
    return rows.next() ? stored_json(rows.text(0)) : Json();
}

std::vector<Note> all(Sqlite& sql, const std::string& key) {
    std::vector<Note> found;
    for (auto rows = sql.query("SELECT device, value FROM notes WHERE key = ?", key);
         rows.next();) {
        found.push_back({.device = rows.text(0), .key = key, .value = stored_json(rows.text(1))});
    }
    return found;
}

std::vector<std::string> devices(Sqlite& sql, const std::string& key) {
    std::vector<std::string> found;
    for (auto rows = sql.query("SELECT device FROM notes WHERE key = ?", key); rows.next();) {
        found.push_back(rows.text(0));
    }
    return found;
}

} // namespace notes

namespace states {

void add(Sqlite& sql, std::int64_t id, const SpooledState& state) {
    sql.run("INSERT INTO states VALUES (?, ?, ?, ?, ?)", id, stored_size(state.json), state.device,
            state.group, state.json);
}

std::int64_t last_id(Sqlite& sql) {
    return sql.integer("SELECT max(id) FROM states");
}

std::vector<SpooledState> oldest(Sqlite& sql, std::int64_t after, int limit) {
    auto rows = sql.query(
        "SELECT id, device, group_name, json FROM states WHERE id > ? ORDER BY id LIMIT ?", after,
        limit);
    std::vector<SpooledState> found;
    while (rows.next()) {
        found.push_back({.id = rows.integer(0),
                         .device = rows.text(1),
                         .group = rows.text(2),
                         .json = rows.text(3)});
    }
    return found;
}

void acknowledge(Sqlite& sql, std::int64_t up_to) {
    sql.run("DELETE FROM states WHERE id <= ?", up_to);
}

std::int64_t trim(Sqlite& sql, std::int64_t bytes) {
    std::int64_t dropped = 0;
    while (total(sql, "state_bytes") > bytes &&
           sql.run("DELETE FROM states WHERE id = (SELECT min(id) FROM states)") > 0) {
        ++dropped;
    }
    return dropped;
}

std::int64_t drop_oldest(Sqlite& sql) {
    return sql.run("DELETE FROM states WHERE id IN (SELECT id FROM states ORDER BY id LIMIT 32)");
}

} // namespace states

} // namespace busbar::store
