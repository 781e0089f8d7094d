#include <algorithm>

#include <fmt/core.h>

#include "store/tables.hpp"

namespace busbar::store {

namespace jobs {
namespace {

constexpr std::chrono::seconds key_lifetime = std::chrono::hours(24);

std::int64_t wall_horizon(Clocks now) {
    return (now.wall - key_lifetime).time_since_epoch().count();
}

std::int64_t running_horizon(Clocks now) {
    return now.running_seconds - key_lifetime.count();
}

std::optional<JobRecord> read_next(Query& rows) {
    if (!rows.next()) {
        return std::nullopt;
    }
    return JobRecord{.job = job_from_json(Json::parse(rows.text(0))),
                     .key = rows.text(1),
                     .fingerprint = rows.text(2),
                     .context = stored_json(rows.text(3))};
}

} // namespace

void put(Sqlite& sql, const JobRecord& record, Clocks now) {
    const auto json = to_json(record.job).dump();
    const auto context = record.context.dump();
    sql.run("INSERT INTO jobs (id, bytes, finished, key, fingerprint, context, json, created, "
            "running_seconds, device, command) VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, "
            "?11) ON CONFLICT (id) DO UPDATE SET bytes = ?2, finished = ?3, key = ?4, "
            "fingerprint = ?5, context = ?6, json = ?7",
            record.job.id, stored_size(json) + stored_size(context), record.job.finished() ? 1 : 0,
            record.key, record.fingerprint, context, json, now.wall.time_since_epoch().count(),
            now.running_seconds, record.job.device, record.job.command);
    save_running_time(sql, now);
}

void save_running_time(Sqlite& sql, Clocks now) {
    sql.run("UPDATE totals SET value = ? WHERE name = 'running_seconds'", now.running_seconds);
}

std::optional<JobRecord> with_id(Sqlite& sql, const std::string& id) {
    auto rows = sql.query("SELECT json, key, fingerprint, context FROM jobs WHERE id = ?", id);
    return read_next(rows);
}

std::optional<JobRecord> with_key(Sqlite& sql, const std::string& key, Clocks now) {
    auto rows = sql.query("SELECT json, key, fingerprint, context FROM jobs "
                          "WHERE key = ? AND key <> '' AND (created >= ? OR running_seconds >= ?) "
                          "ORDER BY number LIMIT 1",
                          key, wall_horizon(now), running_horizon(now));
    return read_next(rows);
}

std::vector<JobRecord> unfinished(Sqlite& sql) {
    auto rows = sql.query(
        "SELECT json, key, fingerprint, context FROM jobs WHERE NOT finished ORDER BY number");
    std::vector<JobRecord> found;
    while (auto record = read_next(rows)) {
        found.push_back(std::move(*record));
    }
    return found;
}

std::vector<JobRecord> newest(Sqlite& sql, const JobQuery& filter) {
    if (!filter.id.empty()) {
        const std::optional<JobRecord> record = with_id(sql, filter.id);
        return record ? std::vector{*record} : std::vector<JobRecord>();
    }
    auto rows = sql.query("SELECT json, key, fingerprint, context FROM jobs INDEXED BY listed_jobs "
                          "WHERE ? IN ('', device) AND ? IN ('', command) AND json_valid(json) "
                          "ORDER BY number DESC LIMIT ?",
                          filter.device, filter.command, std::max(filter.limit, 0));
    std::vector<JobRecord> found;
    while (auto record = read_next(rows)) {
        found.push_back(std::move(*record));
    }
    return found;
}

bool drop_oldest(Sqlite& sql, Clocks now) {
    // Only the oldest job with a key is checked, because later keys are forgotten later. The newest
    // job is spared, since its caller has yet to fetch it.
    const auto number = sql.integer(
        "SELECT min(number) FROM jobs WHERE number IN ((SELECT number FROM jobs INDEXED BY "
        "finished_jobs WHERE finished AND (key <> '') = 0 ORDER BY number LIMIT 1), (SELECT number "
        "FROM jobs INDEXED BY finished_jobs WHERE finished AND (key <> '') = 1 ORDER BY number "
        "LIMIT 1)) AND (key = '' OR (created < ? AND running_seconds < ?)) "
        "AND number < (SELECT max(number) FROM jobs)",
        wall_horizon(now), running_horizon(now));
    return results::drop_rows(sql, number) ||
           sql.run("DELETE FROM jobs WHERE number = ?", number) > 0;
}

} // namespace jobs

namespace results {

void append(Sqlite& sql, const ResultRows& rows) {
    const auto number = sql.integer("SELECT number FROM jobs WHERE id = ?", rows.job);
    if (number == 0) {
        throw Error(ErrorCode::not_found, "the job's record is gone, so its rows cannot be kept");
    }
    auto position = count(sql, rows.job);
    for (const auto& row : rows.rows) {
        sql.run("INSERT INTO results VALUES (?, ?, ?, ?)", number, position++, stored_size(row),
                row);
    }
    sql.run("UPDATE jobs SET row_count = ? WHERE number = ?", position, number);
}

std::vector<std::string> page(Sqlite& sql, const std::string& job, std::int64_t offset,
                              std::int64_t limit) {
    if (sql.integer("SELECT rows_dropped FROM jobs WHERE id = ?", job) != 0) {
        throw Error(ErrorCode::not_found, "the job's rows were dropped to make room");
    }
    auto rows = sql.query("SELECT json FROM results WHERE job = (SELECT number FROM jobs "
                          "WHERE id = ?) AND position >= ? ORDER BY position LIMIT ?",
                          job, offset, std::max<std::int64_t>(limit, 0));
    std::vector<std::string> found;
    while (rows.next()) {
        found.push_back(rows.text(0));
    }
    return found;
}

std::int64_t count(Sqlite& sql, const std::string& job) {
    return sql.integer("SELECT row_count FROM jobs WHERE id = ?", job);
}

bool drop_oldest(Sqlite& sql) {
    const auto number = sql.integer("SELECT job FROM results WHERE job NOT IN (SELECT number "
                                    "FROM jobs WHERE NOT finished) ORDER BY job LIMIT 1");
    return drop_rows(sql, number);
}

bool drop_rows(Sqlite& sql, std::int64_t number) {
    sql.run("UPDATE jobs SET rows_dropped = 1 WHERE number = ?", number);
    return sql.run("DELETE FROM results WHERE rowid IN (SELECT rowid FROM results WHERE job = ? "
                   "ORDER BY position LIMIT 64)",
                   number) > 0;
}

} // namespace results

} // namespace busbar::store
