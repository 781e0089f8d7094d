#pragma once

#include <optional>
#include <string>
#include <vector>

#include "store/records.hpp"
#include "store/sqlite.hpp"

/// The SQL, a namespace for each kind of record. The caller holds the transaction. Each `drop_`
/// function removes a few of the oldest, so few that the reserved journal holds the deletion.
namespace busbar::store {

/// A row of the table `totals`.
std::int64_t total(Sqlite& sql, std::string_view name);
/// What a record with this text counts against its limit.
std::int64_t stored_size(std::string_view text);
/// Stored JSON. What cannot be parsed is kept as `{"unreadable": text}`, so that it blocks nothing.
Json stored_json(const std::string& text);

namespace events {
void add(Sqlite& sql, const Event& event, bool to_outbox);
std::int64_t last_id(Sqlite& sql);
std::vector<Event> find(Sqlite& sql, const EventQuery& filter);
std::vector<Event> outbox(Sqlite& sql, std::int64_t after, int limit);
void acknowledge(Sqlite& sql, std::int64_t after, std::int64_t up_to);
/// Returns how many of those dropped were still in the outbox.
std::int64_t trim(Sqlite& sql, std::int64_t bytes);
/// Keeps the outbox and the newest 1,000 events.
bool drop_history(Sqlite& sql);
} // namespace events

namespace notes {
void put(Sqlite& sql, const Note& note);
Json get(Sqlite& sql, const std::string& device, const std::string& key);
std::vector<Note> all(Sqlite& sql, const std::string& key);
std::vector<std::string> devices(Sqlite& sql, const std::string& key);
} // namespace notes

namespace states {
void add(Sqlite& sql, std::int64_t id, const SpooledState& state);
std::int64_t last_id(Sqlite& sql);
std::vector<SpooledState> oldest(Sqlite& sql, std::int64_t after, int limit);
void acknowledge(Sqlite& sql, std::int64_t up_to);
/// Both return how many were dropped.
std::int64_t trim(Sqlite& sql, std::int64_t bytes);
std::int64_t drop_oldest(Sqlite& sql);
} // namespace states

namespace jobs {
/// A key is forgotten when a day has passed on both clocks: the wall clock may jump, and the other
/// counts only the seconds that Busbar has run with this database.
struct Clocks {
    Timestamp wall;
    std::int64_t running_seconds = 0;
};

void put(Sqlite& sql, const JobRecord& record, Clocks now);
void save_running_time(Sqlite& sql, Clocks now);
std::optional<JobRecord> with_id(Sqlite& sql, const std::string& id);
std::optional<JobRecord> with_key(Sqlite& sql, const std::string& key, Clocks now);
std::vector<JobRecord> unfinished(Sqlite& sql);
/// Keeps unfinished jobs, and those whose keys are still remembered.
void trim(Sqlite& sql, std::int64_t bytes, Clocks now);
} // namespace jobs

namespace results {
/// Drops the rows of finished jobs to stay within `bytes`, or throws Error (too_large).
void append(Sqlite& sql, const ResultRows& rows, std::int64_t bytes);
std::vector<std::string> page(Sqlite& sql, const std::string& job, std::int64_t offset,
                              std::int64_t limit);
std::int64_t count(Sqlite& sql, const std::string& job);
/// Of finished jobs.
bool drop_oldest(Sqlite& sql);
} // namespace results

} // namespace busbar::store
