#pragma once

#include <atomic>
#include <functional>
#include <optional>
#include <string>

#include "store/directory.hpp"
#include "store/schema.hpp"

namespace busbar::store {

/// One SQLite file with a write-ahead log, which may be damaged or deleted at any time. One thread
/// at a time. The functions throw SqliteError.
class DatabaseFile {
public:
    /// `pragmas` run on each new connection, before the migrations.
    DatabaseFile(std::string path, Migrations scripts, std::string pragmas)
        : path_(std::move(path)), scripts_(scripts), pragmas_(std::move(pragmas)) {}

    const std::string& path() const { return path_; }
    bool is_open() const { return sql_.has_value(); }
    Sqlite& sql() { return sql_.value(); }

    /// Opens the file, or creates it, and brings it to the present schema. If there is room, an
    /// older file is first kept as `PATH.before-upgrade`. The file stays closed if `read_state`
    /// throws. Throws Error if a newer Busbar wrote it.
    void open(const std::function<void(Sqlite&)>& read_state = [](Sqlite&) {});
    /// Gives a file of the first release the present page size. Call it before `open`.
    void convert_pages(const Directory& directory);
    /// Closes the file and renames it, so that `open` makes an empty one.
    void set_aside(const std::string& damage);
    /// SQLite would go on writing to a deleted file, and all of that would be lost.
    /// `claim_folder` runs before anything in the folder is touched.
    void close_if_deleted(const std::function<void()>& claim_folder = [] {});

    /// Any thread may call it.
    void stop_waiting_for_locks() { waits_for_locks_ = false; }

private:
    Sqlite connect();
    void upgrade(Sqlite& sql);
    bool keep_for_going_back(Sqlite& sql, const std::string& copy);
    std::string write_ahead_log() const { return path_ + "-wal"; }

    std::string path_;
    Migrations scripts_;
    std::string pragmas_;
    std::atomic<bool> waits_for_locks_ = true;
    std::optional<Sqlite> sql_;
};

/// The size of all pages.
std::int64_t file_bytes(Sqlite& sql);
/// The size of the pages that hold data.
std::int64_t used_bytes(Sqlite& sql);

} // namespace busbar::store
