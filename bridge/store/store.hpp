#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "store/pending.hpp"
#include "store/records.hpp"
#include "store/settings.hpp"

namespace busbar::store {

class Worker;

/// All that outlives the process: one SQLite file, on a thread of its own. Any thread may call it.
///
/// Operations are served in the order of the calls, so a read sees every write before it. Writes
/// that wait together share one transaction. An operation fails with Error (busy) if the queue is
/// full or the disk refuses it, and then it has changed nothing.
class Store {
public:
    /// Sets a damaged file aside. Throws Error if the folder cannot be used, another process has
    /// it, or a newer Busbar wrote it; but not for a full disk. The loop must outlive the store.
    Store(async::EventLoop loop, const Settings& settings);
    /// Serves what is still queued.
    ~Store();
    Store(const Store&) = delete;
    Store& operator=(const Store&) = delete;

    /// Takes new limits and `outboxes`. The directory stays.
    void reconfigure(const Settings& settings);
    Statistics statistics() const;

    /// Gives the change's events with their ids, once all of it is on disk. Fails with `too_large`
    /// if the results of unfinished jobs alone would pass their limit.
    Pending<std::vector<Event>> commit(Change change);

    /// In id order; without `after`, the newest ones.
    Pending<std::vector<Event>> events(EventQuery filter);

    /// Null if there is none.
    Pending<Json> note(std::string device, std::string key);
    /// Every device's note under this key.
    Pending<std::vector<Note>> notes(std::string key);
    /// The devices that have a note under this key.
    Pending<std::vector<std::string>> noted_devices(std::string key);

    /// Newest first, and without `backup`.
    Pending<std::vector<Snapshot>> snapshots(std::string device);
    /// The device's newest if `id` is empty.
    Pending<std::optional<Snapshot>> snapshot(std::string device, std::string id);

    Pending<std::optional<JobRecord>> job(std::string id);
    /// The job that was given this idempotency key within the last 24 hours.
    Pending<std::optional<JobRecord>> job_with_key(std::string key);
    /// Those recorded as queued or running: at start-up, the ones that a crash cut short.
    Pending<std::vector<JobRecord>> unfinished_jobs();
    /// Newest first.
    Pending<std::vector<JobRecord>> jobs(JobQuery filter);
    /// Fails with `not_found` if the rows were dropped to make room.
    Pending<std::vector<std::string>> rows(std::string job, std::int64_t offset,
                                           std::int64_t limit);
    /// How many rows were appended to the job's result.
    Pending<std::int64_t> row_count(std::string job);

    /// The oldest events past `after` that the destination has not acknowledged.
    Pending<std::vector<Event>> outbox(std::string destination, std::int64_t after, int limit);
    void acknowledge_events(std::string destination, std::vector<std::int64_t> ids);

    /// Appends states, whose ids are ignored. The oldest of the longest spool make room.
    Pending<std::monostate> spool(std::string destination, std::vector<SpooledState> states);
    /// Counts states that were lost before they reached the spool.
    void count_dropped_states(std::int64_t count);
    /// The oldest states past `after`: at least this many, if there are that many.
    Pending<std::vector<SpooledState>> spooled(std::string destination, std::int64_t after,
                                               int least);
    /// The ids are in order.
    void acknowledge_states(std::string destination, std::vector<std::int64_t> ids);

    /// The times of the events and states from now on may be wrong.
    void doubt_times();
    /// Corrects the times that are in doubt, also in records that are still on their way here.
    void correct_times(ClockStep step);

private:
    std::unique_ptr<Worker> worker_;
};

} // namespace busbar::store
