#include "store/sqlite.hpp"

#include <cerrno>
#include <system_error>
#include <thread>

#include <fcntl.h>
#include <sqlite3.h>
#include <unistd.h>

namespace busbar::store {
namespace {

SqliteError::Kind kind_of(int code, int system_error) {
    const bool no_room = system_error == ENOSPC || system_error == EDQUOT || system_error == EFBIG;
    switch (code) {
    case SQLITE_FULL:
        return SqliteError::Kind::disk_full;
    case SQLITE_IOERR:
    case SQLITE_CANTOPEN:
        return no_room ? SqliteError::Kind::disk_full : SqliteError::Kind::other;
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB:
    case SQLITE_ERROR: // Our SQL is fixed, so a table is missing or the format is unknown.
        return SqliteError::Kind::damaged;
    case SQLITE_BUSY:
        return SqliteError::Kind::locked;
    default:
        return SqliteError::Kind::other;
    }
}

/// SQLite's own record of errno misses a failed COMMIT, so callers clear it before the call.
void check(int code, sqlite3* handle) {
    if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE) {
        return;
    }
    const auto kind = kind_of(code, errno);
    throw SqliteError(kind, kind == SqliteError::Kind::disk_full ? "the disk is full"
                                                                 : sqlite3_errmsg(handle));
}

} // namespace

void Query::Reset::operator()(sqlite3_stmt* statement) const {
    sqlite3_reset(statement);
    sqlite3_clear_bindings(statement);
}

void Query::bind(std::int64_t value) {
    check(sqlite3_bind_int64(statement_.get(), ++bound_, value),
          sqlite3_db_handle(statement_.get()));
}

void Query::bind(std::string_view value) {
    // A null pointer would bind NULL instead of empty text.
    check(sqlite3_bind_text64(statement_.get(), ++bound_, value.empty() ? "" : value.data(),
                              value.size(), SQLITE_TRANSIENT, SQLITE_UTF8),
          sqlite3_db_handle(statement_.get()));
}

void Query::bind(std::span<const std::byte> blob) {
    check(
        sqlite3_bind_blob64(statement_.get(), ++bound_, blob.data(), blob.size(), SQLITE_TRANSIENT),
        sqlite3_db_handle(statement_.get()));
}

bool Query::next() {
    errno = 0;
    const int code = sqlite3_step(statement_.get());
    check(code, sqlite3_db_handle(statement_.get()));
    return code == SQLITE_ROW;
}

std::int64_t Query::integer(int column) const {
    return sqlite3_column_int64(statement_.get(), column);
}

std::string Query::text(int column) const {
    const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement_.get(), column));
    const auto size = static_cast<std::size_t>(sqlite3_column_bytes(statement_.get(), column));
    return bytes == nullptr ? std::string() : std::string(bytes, size);
}

void Sqlite::Close::operator()(sqlite3* handle) const {
    sqlite3_close(handle);
}

void Sqlite::Close::operator()(sqlite3_stmt* statement) const {
    sqlite3_finalize(statement);
}

void Sqlite::Close::operator()(std::FILE* file) const {
    std::fclose(file);
}

Sqlite::Sqlite(const std::string& path) {
    constexpr int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX;
    sqlite3* handle = nullptr;
    errno = 0;
    const int code = sqlite3_open_v2(path.c_str(), &handle, flags, nullptr);
    handle_.reset(handle);
    check(code, handle);
    file_.reset(std::fopen(path.c_str(), "r+e"));
    if (!file_) {
        throw SqliteError(SqliteError::Kind::other, std::generic_category().message(errno));
    }
}

void Sqlite::wait_for_locks(std::atomic<bool>& enabled) {
    const auto wait = [](void* still_enabled, int waits) {
        constexpr int timeout_ms = 2000;
        constexpr int step_ms = 10;
        if (waits * step_ms >= timeout_ms || !*static_cast<std::atomic<bool>*>(still_enabled)) {
            return 0;
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(step_ms));
        return 1;
    };
    sqlite3_busy_handler(handle_.get(), wait, &enabled);
}

void Sqlite::script(const std::string& sql) {
    errno = 0;
    check(sqlite3_exec(handle_.get(), sql.c_str(), nullptr, nullptr, nullptr), handle_.get());
}

bool Sqlite::has_moved() {
    int moved = 0;
    sqlite3_file_control(handle_.get(), nullptr, SQLITE_FCNTL_HAS_MOVED, &moved);
    return moved != 0;
}

/// SQLite's own size hint writes to each block, which would wear the disk.
void Sqlite::reserve(std::int64_t bytes) {
    constexpr std::int64_t step = std::int64_t{64} * 1024;
    const int file = ::fileno(file_.get());
    const off_t size = ::lseek(file, 0, SEEK_END);
    if (size < bytes &&
        ::posix_fallocate(file, size, static_cast<off_t>(bytes + step - size)) != 0) {
        check(SQLITE_FULL, handle_.get());
    }
}

sqlite3_stmt* Sqlite::prepared(const char* sql) {
    auto& kept = statements_[sql];
    if (!kept) {
        sqlite3_stmt* statement = nullptr;
        errno = 0;
        check(sqlite3_prepare_v2(handle_.get(), sql, -1, &statement, nullptr), handle_.get());
        kept.reset(statement);
    }
    return kept.get();
}

std::int64_t Sqlite::changes() const {
    return sqlite3_changes(handle_.get());
}

void Sqlite::roll_back() noexcept {
    // This fails, harmlessly, where the error has rolled the transaction back already.
    sqlite3_exec(handle_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
}

} // namespace busbar::store
