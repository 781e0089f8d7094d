#pragma once

#include <cstdint>
#include <string>

namespace busbar::store {

/// The data folder, locked against other processes. One thread at a time.
class Directory {
public:
    /// Creates it if it is missing. Throws Error if it cannot be used, or another process has it.
    explicit Directory(std::string path);
    ~Directory();
    Directory(const Directory&) = delete;
    Directory& operator=(const Directory&) = delete;

    std::string database() const { return path_ + "/busbar.db"; }
    /// Makes an empty database if there is none. SQLite would let every user read it.
    void create_database() const;
    /// Renames the database, and gives its new path.
    std::string set_database_aside() const;
    /// Claims disk space for SQLite's journal, without which a full disk would allow no deletion.
    void reserve_journal(std::int64_t bytes) const;

    /// The highest event id given out, kept in the lock file so that it outlives the database.
    /// 0 if it is not known.
    std::int64_t last_event_id() const;
    void save_last_event_id(std::int64_t id) const;

private:
    std::string path_;
    int lock_ = -1;
};

} // namespace busbar::store
