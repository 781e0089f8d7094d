#include "store/database_file.hpp"

#include <filesystem>

#include <fmt/core.h>

#include "model/time.hpp"
#include "store/settings.hpp"
#include "support/log.hpp"
#include "support/replace_file.hpp"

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

/// What a copy for going back must leave free, beside the space for the migration.
constexpr std::int64_t bytes_left_by_copy = 8 * Settings::megabyte;

/// A copy is as private as its original, and never open to all users.
std::filesystem::perms permissions_for_copy(const std::string& original) {
    using std::filesystem::perms;
    return perms::owner_read | perms::owner_write |
           (std::filesystem::status(original).permissions() & perms::group_read);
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

Sqlite DatabaseFile::connect() {
    Directory::create_file(path_);
    Sqlite sql(path_);
    sql.wait_for_locks(waits_for_locks_);
    sql.script(fmt::format("PRAGMA page_size = {}; PRAGMA secure_delete = OFF;"
                           "PRAGMA temp_store = MEMORY; {}",
                           page_bytes, pragmas_));
    return sql;
}

void DatabaseFile::open(const std::function<void(Sqlite&)>& read_state) {
    Sqlite sql = connect();
    // This is before the change to a write-ahead log, so that a full disk undoes it cleanly.
    upgrade(sql);
    sql.script(fmt::format("PRAGMA journal_mode = WAL; PRAGMA journal_size_limit = {};"
                           "PRAGMA wal_autocheckpoint = {};",
                           log_bytes, log_bytes / 2 / sql.integer("PRAGMA page_size")));
    check_if_small(sql);
    Directory::create_file(write_ahead_log(), log_bytes);
    read_state(sql);
    sql_.emplace(std::move(sql));
}

void DatabaseFile::upgrade(Sqlite& sql) {
    const std::size_t version = schema_version(sql, scripts_);
    const std::string copy = path_ + ".before-upgrade";
    const bool kept = version > 0 && version < scripts_.size() && keep_for_going_back(sql, copy);
    try {
        migrate(sql, scripts_);
    } catch (const SqliteError& error) {
        if (!kept || error.kind() != SqliteError::Kind::disk_full) {
            throw;
        }
        log::warning("{} is deleted again, because the upgrade needs the room", copy);
        std::filesystem::remove(copy);
        migrate(sql, scripts_);
    }
}

bool DatabaseFile::keep_for_going_back(Sqlite& sql, const std::string& copy) {
    // The copy from an earlier upgrade would pass for the one from this upgrade.
    std::error_code absent;
    std::filesystem::remove(copy, absent);
    std::filesystem::remove(copy + ".part", absent);
    Directory::remove_logs(copy);
    Directory::remove_logs(copy + ".part");
    try {
        const auto needed = static_cast<std::uintmax_t>(2 * used_bytes(sql) + bytes_left_by_copy);
        if (std::filesystem::space(path_).available < needed) {
            throw SqliteError(SqliteError::Kind::disk_full, "the disk has no room for it");
        }
        replace_file(copy, permissions_for_copy(path_),
                     [&sql](const std::string& part) { sql.run("VACUUM INTO ?", part); });
    } catch (const std::runtime_error& error) {
        const auto* failure = dynamic_cast<const SqliteError*>(&error);
        if (failure != nullptr && failure->kind() == SqliteError::Kind::locked) {
            throw;
        }
        log::warning("{} is upgraded without a copy for going back: {}", path_, error.what());
        return false;
    }
    log::info("{} is upgraded. To go back to the older Busbar, use the copy {}", path_, copy);
    return true;
}

/// Only a copy can have another page size. If that fails, the database stays as it is.
void DatabaseFile::convert_pages(const Directory& directory) {
    const std::string copy = path_ + ".new";
    std::error_code absent;
    std::filesystem::remove(copy, absent);
    {
        Sqlite sql = connect();
        if (schema_version(sql, scripts_) != 1 || used_bytes(sql) > max_converted_bytes) {
            return;
        }
        try {
            Directory::create_file(copy);
            std::filesystem::permissions(copy, permissions_for_copy(path_), absent);
            sql.run("VACUUM INTO ?", copy);
        } catch (const SqliteError& error) {
            log::warning("the database keeps its page size: {}", error.what());
            std::filesystem::remove(copy, absent);
            return;
        }
    }
    directory.replace_database(copy);
}

void DatabaseFile::set_aside(const std::string& damage) {
    sql_.reset();
    auto stamp = to_string(timestamp_now());
    std::erase(stamp, ':');
    const auto aside = path_ + ".damaged-" + stamp;
    std::filesystem::rename(path_, aside);
    std::error_code absent;
    std::filesystem::rename(write_ahead_log(), aside + "-wal", absent);
    Directory::remove_logs(path_);
    log::error("{} is damaged ({}). It is set aside as {}, and an empty database replaces it",
               path_, damage, aside);
}

void DatabaseFile::close_if_deleted(const std::function<void()>& claim_folder) {
    std::error_code unknown;
    if (sql_ && sql_->has_moved()) {
        log::error("{} was deleted or replaced while Busbar was running. Busbar opens it again",
                   path_);
        sql_.reset();
        claim_folder();
        Directory::remove_logs(path_);
    } else if (sql_ && !std::filesystem::exists(write_ahead_log(), unknown)) {
        sql_.reset(); // Closing copies the log into the database.
    }
}

std::int64_t file_bytes(Sqlite& sql) {
    return sql.integer("PRAGMA page_count") * sql.integer("PRAGMA page_size");
}

std::int64_t used_bytes(Sqlite& sql) {
    return file_bytes(sql) - sql.integer("PRAGMA freelist_count") * sql.integer("PRAGMA page_size");
}

} // namespace busbar::store
