#pragma once

#include <optional>
#include <string>
#include <vector>

#include "store/records.hpp"
#include "store/settings.hpp"
#include "store/sqlite.hpp"

/// The SQL, a namespace for each kind of record. The caller holds the transaction. Each `drop_`
/// function removes one or a few of the oldest records, and returns false if it found none.
namespace busbar::store {

/// A row of the table `totals`.
std::int64_t total(Sqlite& sql, std::string_view name);
/// What a record with this text counts against its limit.
std::int64_t stored_size(std::string_view text);
/// Stored JSON. What cannot be parsed is kept as `{"unreadable": text}`, so that it blocks nothing.
Json stored_json(const std::string& text);

Queues read_queues(Sqlite& sql);

namespace events {
void add(Sqlite& sql, const Event& event, const std::vector<Outbox>& outboxes);
std::int64_t last_id(Sqlite& sql);
std::vector<Event> find(Sqlite& sql, const EventQuery& filter);
std::vector<Event> outbox(Sqlite& sql, const std::string& destination, std::int64_t after,
                          int limit);
void acknowledge(Sqlite& sql, const std::string& destination, const std::vector<std::int64_t>& ids);
void correct_times(Sqlite& sql, std::int64_t after, ClockStep step);
/// Spares the newest refusals.
bool drop_refusal(Sqlite& sql, int kept);
/// Does nothing for the id 0.
bool drop(Sqlite& sql, std::int64_t id);
/// Takes the oldest event out of one outbox, and returns its id.
std::int64_t give_up_oldest(Sqlite& sql, const std::string& destination);
} // namespace events

namespace notes {
void put(Sqlite& sql, const Note& note);
Json get(Sqlite& sql, const std::string& device, const std::string& key);
std::vector<Note> all(Sqlite& sql, const std::string& key);
std::vector<std::string> devices(Sqlite& sql, const std::string& key);
} // namespace notes

namespace snapshots {
/// `stamp` is from the sequence of the event ids, and tells which times a clock step corrects.
void add(Sqlite& sql, const Snapshot& snapshot, std::int64_t stamp);
std::vector<Snapshot> of_device(Sqlite& sql, const std::string& device);
std::optional<Snapshot> with_id(Sqlite& sql, const std::string& device, const std::string& id);
void correct_times(Sqlite& sql, std::int64_t after, ClockStep step);
} // namespace snapshots

namespace states {
void add(Sqlite& sql, const std::string& destination, const std::vector<SpooledState>& states);
std::int64_t last_id(Sqlite& sql);
// Of all spools together.
std::int64_t bytes(Sqlite& sql);
std::int64_t count(Sqlite& sql);

std::vector<SpooledState> oldest(Sqlite& sql, const std::string& destination, std::int64_t after,
                                 int least);
/// The ids are in order.
void acknowledge(Sqlite& sql, const std::string& destination, const std::vector<std::int64_t>& ids);
bool drop_oldest(Sqlite& sql, const std::string& destination);
/// The step is applied when the states are read, since rewriting a full spool would take minutes.
void add_clock_step(Sqlite& sql, std::int64_t after, ClockStep step);
/// The steps so far apply to no state after this one.
void end_clock_steps(Sqlite& sql, std::int64_t last);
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
std::vector<JobRecord> newest(Sqlite& sql, const JobQuery& filter);
/// Keeps unfinished jobs, and those whose keys are still remembered.
bool drop_oldest(Sqlite& sql, Clocks now);
} // namespace jobs

namespace results {
void append(Sqlite& sql, const ResultRows& rows);
std::vector<std::string> page(Sqlite& sql, const std::string& job, std::int64_t offset,
                              std::int64_t limit);
std::int64_t count(Sqlite& sql, const std::string& job);
/// Of finished jobs.
bool drop_oldest(Sqlite& sql);
bool drop_rows(Sqlite& sql, std::int64_t number);
} // namespace results

} // namespace busbar::store
