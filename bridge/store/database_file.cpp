#include "store/database_file.hpp"

#include <filesystem>

#include <fmt/core.h>

#include "store/schema.hpp"
#include "store/settings.hpp"
#include "support/log.hpp"

namespace busbar::store {
namespace {

/// An event changes about six pages. Small pages in a write-ahead log make that one short write,
/// which spares an SD card.
constexpr std::int64_t page_bytes = 1024;
/// The log keeps this space, so that records can be deleted even when the disk is full.
constexpr std::int64_t log_bytes = Settings::megabyte;
/// A larger file would delay the start. It keeps its page size, and its damage is found in use.
constexpr std::int64_t max_converted_bytes = 256 * Settings::megabyte;
constexpr std::int64_t max_checked_bytes = 32 * Settings::megabyte;

Sqlite connect(const Directory& directory, std::atomic<bool>& waits_for_locks) {
    Directory::create_file(directory.database());
    Sqlite sql(directory.database());
    sql.wait_for_locks(waits_for_locks);
    sql.script(fmt::format("PRAGMA page_size = {}; PRAGMA secure_delete = OFF;"
                           "PRAGMA temp_store = MEMORY; PRAGMA cache_size = -512;",
                           page_bytes));
    return sql;
}

/// Only a copy can have another page size. If that fails, the database stays as it is.
void convert_pages(const Directory& directory, std::atomic<bool>& waits_for_locks) {
    const std::string copy = directory.database() + ".new";
    std::error_code absent;
    std::filesystem::remove(copy, absent);
    {
        Sqlite sql = connect(directory, waits_for_locks);
        if (schema_version(sql, migrations()) != 1 || used_bytes(sql) > max_converted_bytes) {
            return;
        }
        try {
            Directory::create_file(copy);
            sql.run("VACUUM INTO ?", copy);
        } catch (const SqliteError& error) {
            log::warning("the database keeps its page size: {}", error.what());
            std::filesystem::remove(copy, absent);
            return;
        }
    }
    directory.replace_database(copy);
}

void check_if_small(Sqlite& sql) {
    if (used_bytes(sql) > max_checked_bytes) {
        return;
    }
    auto verdict = sql.query("PRAGMA quick_check(1)");
    if (verdict.next() && verdict.text(0) != "ok") {
        throw SqliteError(SqliteError::Kind::damaged, "it fails SQLite's check");
    }
}

} // namespace

Sqlite open_database(const Directory& directory, std::atomic<bool>& waits_for_locks) {
    convert_pages(directory, waits_for_locks);
    Sqlite sql = connect(directory, waits_for_locks);
    // This is before the change to a write-ahead log, so that a full disk undoes it cleanly.
    migrate(sql, migrations());
    sql.script(fmt::format("PRAGMA journal_mode = WAL; PRAGMA journal_size_limit = {};"
                           "PRAGMA wal_autocheckpoint = {};",
                           log_bytes, log_bytes / 2 / sql.integer("PRAGMA page_size")));
    check_if_small(sql);
    Directory::create_file(directory.write_ahead_log(), log_bytes);
    return sql;
}

std::int64_t file_bytes(Sqlite& sql) {
    return sql.integer("PRAGMA page_count") * sql.integer("PRAGMA page_size");
}

std::int64_t used_bytes(Sqlite& sql) {
    return file_bytes(sql) - sql.integer("PRAGMA freelist_count") * sql.integer("PRAGMA page_size");
}

} // namespace busbar::store
