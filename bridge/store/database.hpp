#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "store/directory.hpp"
#include "store/settings.hpp"
#include "store/tables.hpp"

namespace busbar::store {

/// What a request writes, from the least precious up. On a full disk a write may push out older
/// records of its own kind and of those before it.
enum class Writes { nothing, states, results, events };

/// The file, its limits and its recovery. The store's thread only.
class Database {
public:
    /// Throws Error, but not for a damaged file or a full disk.
    explicit Database(Settings settings);
    ~Database();
    Database(const Database&) = delete;
    Database& operator=(const Database&) = delete;

    /// One transaction. Throws what `body` or SQLite throws.
    void transact(const std::function<void()>& body);
    /// One transaction, tried again after making room or replacing a damaged file.
    void transact_with_recovery(Writes writes, const std::function<void()>& body);

    /// No lock is waited for from now on. Any thread may call it.
    void hurry() { patient_ = false; }

    // For a transaction's body.
    Sqlite& sql() { return sql_.value(); }
    jobs::Clocks clocks() const;
    std::vector<Event> apply(const Change& change);
    void spool(const std::vector<QueuedRecord>& added);
    void set_limits(const Settings& settings);

    /// As of the last transaction; `writable` is the caller's to fill in.
    const Statistics& statistics() const { return statistics_; }

private:
    void open();
    void replace(const std::string& damage);
    bool make_room(Writes writes);
    std::int64_t next_event_id();
    void report_losses(const Statistics& before) const;

    Settings settings_;
    Directory directory_;
    std::atomic<bool> patient_ = true;
    std::optional<Sqlite> sql_; ///< None while a full disk keeps it from being made.
    Statistics statistics_;
    std::int64_t last_event_id_ = 0;
    std::int64_t saved_event_id_ = 0;
    std::int64_t last_state_id_ = 0;
    Instant first_started_; ///< As if all earlier runs had been one with this.
};

} // namespace busbar::store
