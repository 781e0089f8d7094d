#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "model/event.hpp"
#include "model/job.hpp"

namespace busbar::store {

/// Something to remember about a device, such as its active alarms or the mark in its log.
struct Note {
    std::string device;
    std::string key;
    Json value; ///< Null removes the note.
};

/// Replaces the record of the job with the same id.
struct JobRecord {
    Job job;
    std::string key;         ///< The idempotency key, or empty.
    std::string fingerprint; ///< Tells a repeat from a reuse of the key with other arguments.
    Json context;            ///< What an audit record needs after a crash.
};

/// Rows to append to the result of a job that has a record.
struct ResultRows {
    std::string job;
    std::vector<std::string> rows; ///< Each as JSON text.
};

/// The parameters of a device at one time.
struct Snapshot {
    std::string id;
    std::string device;
    Timestamp time;
    bool secret = false; ///< Its values may hold a password.
    Json changes;        ///< Against the snapshot before it.
    Json backup;
};

/// What is written together or not at all.
struct Change {
    std::vector<Event> events; ///< The store gives them their ids.
    std::vector<Note> notes;
    std::vector<JobRecord> jobs;
    std::vector<ResultRows> results;
    std::vector<Snapshot> snapshots; ///< Only the device's own snapshots make room for one.
    /// It tells of nothing that has happened in the plant, so it may not use a disk's last space.
    bool expendable = false;
};

/// A reading that waits in the spool.
struct SpooledState {
    std::int64_t id = 0; ///< Grows in the order of arrival.
    std::string device;
    std::string group;
    std::string json;
};

/// The wall clock was set forward from a time that was not trusted.
struct ClockStep {
    Timestamp earlier_than; ///< Only earlier times are from before the step.
    std::chrono::milliseconds step{};

    Timestamp corrected(Timestamp time) const { return time < earlier_than ? time + step : time; }
};

/// What waits for one destination.
struct Queue {
    std::int64_t events = 0;
    std::int64_t states = 0;
    std::int64_t state_bytes = 0;
};

/// By destination.
using Queues = std::map<std::string, Queue>;

struct Statistics {
    bool writable = true; ///< The last write succeeded.
    std::int64_t outbox_events = 0;
    std::int64_t spooled_states = 0;
    std::int64_t dropped_states = 0; ///< Since the start, because the spool was full.
    std::int64_t dropped_events = 0; ///< Likewise, before a destination had them.
    Queues queues;
};

} // namespace busbar::store
