#include "store/schema.hpp"

#include <array>

#include <fmt/core.h>

#include "model/error.hpp"

namespace busbar::store {
namespace {

// Triggers keep `totals`, so that a limit costs no scan and a rollback cannot make it wrong.
constexpr const char* version_1 = R"sql(
CREATE TABLE totals (name TEXT PRIMARY KEY, value INTEGER NOT NULL DEFAULT 0) WITHOUT ROWID;
INSERT INTO totals (name) VALUES ('event_bytes'), ('outbox_events'), ('job_bytes'),
    ('result_bytes'), ('state_bytes'), ('states'), ('running_seconds');

CREATE TABLE events (id INTEGER PRIMARY KEY, bytes INTEGER NOT NULL, waiting INTEGER NOT NULL,
    time INTEGER NOT NULL, device TEXT NOT NULL, type TEXT NOT NULL, details TEXT NOT NULL);
CREATE INDEX events_of_device ON events (device);
CREATE INDEX outbox ON events (id) WHERE waiting;
CREATE TRIGGER event_added AFTER INSERT ON events BEGIN
    UPDATE totals SET value = value + new.bytes WHERE name = 'event_bytes';
    UPDATE totals SET value = value + new.waiting WHERE name = 'outbox_events';
END;
CREATE TRIGGER event_delivered AFTER UPDATE OF waiting ON events BEGIN
    UPDATE totals SET value = value + new.waiting - old.waiting WHERE name = 'outbox_events';
END;
CREATE TRIGGER event_dropped AFTER DELETE ON events BEGIN
    UPDATE totals SET value = value - old.bytes WHERE name = 'event_bytes';
    UPDATE totals SET value = value - old.waiting WHERE name = 'outbox_events';
END;

CREATE TABLE notes (key TEXT NOT NULL, device TEXT NOT NULL, value TEXT NOT NULL,
    PRIMARY KEY (key, device));

CREATE TABLE jobs (number INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, bytes INTEGER NOT NULL,
    finished INTEGER NOT NULL, created INTEGER NOT NULL, running_seconds INTEGER NOT NULL,
    row_count INTEGER NOT NULL DEFAULT 0, rows_dropped INTEGER NOT NULL DEFAULT 0,
    key TEXT NOT NULL, fingerprint TEXT NOT NULL, context TEXT NOT NULL, json TEXT NOT NULL);
CREATE INDEX jobs_by_key ON jobs (key) WHERE key <> '';
CREATE INDEX unfinished_jobs ON jobs (number) WHERE NOT finished;
CREATE TRIGGER job_added AFTER INSERT ON jobs BEGIN
    UPDATE totals SET value = value + new.bytes WHERE name = 'job_bytes';
END;
CREATE TRIGGER job_changed AFTER UPDATE OF bytes ON jobs BEGIN
    UPDATE totals SET value = value + new.bytes - old.bytes WHERE name = 'job_bytes';
END;
CREATE TRIGGER job_dropped AFTER DELETE ON jobs BEGIN
    UPDATE totals SET value = value - old.bytes WHERE name = 'job_bytes';
END;

CREATE TABLE results (job INTEGER NOT NULL, position INTEGER NOT NULL, bytes INTEGER NOT NULL,
    json TEXT NOT NULL, PRIMARY KEY (job, position));
CREATE TRIGGER row_added AFTER INSERT ON results BEGIN
    UPDATE totals SET value = value + new.bytes WHERE name = 'result_bytes';
END;
CREATE TRIGGER row_dropped AFTER DELETE ON results BEGIN
    UPDATE totals SET value = value - old.bytes WHERE name = 'result_bytes';
END;

CREATE TABLE states (id INTEGER PRIMARY KEY, bytes INTEGER NOT NULL, device TEXT NOT NULL,
    group_name TEXT NOT NULL, json TEXT NOT NULL);
CREATE TRIGGER state_added AFTER INSERT ON states BEGIN
    UPDATE totals SET value = value + new.bytes WHERE name = 'state_bytes';
    UPDATE totals SET value = value + 1 WHERE name = 'states';
END;
CREATE TRIGGER state_dropped AFTER DELETE ON states BEGIN
    UPDATE totals SET value = value - old.bytes WHERE name = 'state_bytes';
    UPDATE totals SET value = value - 1 WHERE name = 'states';
END;
)sql";

// A row of `states` holds one state in `json`, or `count` states in `packed`.
constexpr const char* version_2 = R"sql(
ALTER TABLE events ADD COLUMN refusal INTEGER NOT NULL DEFAULT 0;
CREATE INDEX refusals ON events (id) WHERE refusal;

CREATE INDEX finished_jobs ON jobs (key <> '', number) WHERE finished;

ALTER TABLE states ADD COLUMN count INTEGER NOT NULL DEFAULT 1;
ALTER TABLE states ADD COLUMN packed BLOB;
DROP TRIGGER state_added;
CREATE TRIGGER state_added AFTER INSERT ON states BEGIN
    UPDATE totals SET value = value + new.bytes WHERE name = 'state_bytes';
    UPDATE totals SET value = value + new.count WHERE name = 'states';
END;
DROP TRIGGER state_dropped;
CREATE TRIGGER state_dropped AFTER DELETE ON states BEGIN
    UPDATE totals SET value = value - old.bytes WHERE name = 'state_bytes';
    UPDATE totals SET value = value - old.count WHERE name = 'states';
END;

CREATE TABLE clock_steps (after_id INTEGER NOT NULL, up_to_id INTEGER NOT NULL,
    earlier_than INTEGER NOT NULL, step INTEGER NOT NULL);
)sql";

// Each destination has its own outbox and spool. `events.waiting` counts an event's rows in
// `outboxes`. The top 16 bits of an id in `states` are the number of its queue, because an index
// would cost a written page for each batch. What waited before belongs to the destination `mqtt`.
constexpr const char* version_3 = R"sql(
CREATE TABLE queues (number INTEGER PRIMARY KEY, destination TEXT NOT NULL UNIQUE,
    events INTEGER NOT NULL DEFAULT 0, states INTEGER NOT NULL DEFAULT 0,
    state_bytes INTEGER NOT NULL DEFAULT 0);
INSERT INTO queues VALUES (0, 'mqtt', (SELECT value FROM totals WHERE name = 'outbox_events'),
    (SELECT value FROM totals WHERE name = 'states'),
    (SELECT value FROM totals WHERE name = 'state_bytes'));
DELETE FROM totals WHERE name IN ('states', 'state_bytes');

CREATE TABLE outboxes (destination TEXT NOT NULL, event INTEGER NOT NULL,
    PRIMARY KEY (destination, event)) WITHOUT ROWID;
INSERT INTO outboxes SELECT 'mqtt', id FROM events INDEXED BY outbox WHERE waiting;
DROP INDEX outbox;
CREATE TRIGGER event_queued AFTER INSERT ON outboxes BEGIN
    INSERT INTO queues (destination, events) VALUES (new.destination, 1)
        ON CONFLICT DO UPDATE SET events = events + 1;
END;
CREATE TRIGGER event_unqueued AFTER DELETE ON outboxes BEGIN
    UPDATE queues SET events = events - 1 WHERE destination = old.destination;
    UPDATE events SET waiting = waiting - 1 WHERE id = old.event;
END;
CREATE TRIGGER waiting_event_dropped AFTER DELETE ON events WHEN old.waiting BEGIN
    DELETE FROM outboxes WHERE destination IN (SELECT destination FROM queues) AND event = old.id;
END;

DROP TRIGGER state_added;
CREATE TRIGGER state_added AFTER INSERT ON states BEGIN
    UPDATE queues SET states = states + new.count, state_bytes = state_bytes + new.bytes
        WHERE number = new.id >> 48;
END;
DROP TRIGGER state_dropped;
CREATE TRIGGER state_dropped AFTER DELETE ON states BEGIN
    UPDATE queues SET states = states - old.count, state_bytes = state_bytes - old.bytes
        WHERE number = old.id >> 48;
END;
)sql";

// Events and jobs are filtered in narrow indexes, so that a search holds up no audit record.
constexpr const char* version_4 = R"sql(
CREATE INDEX events_by_time ON events (time);
CREATE INDEX events_of_type ON events (type, id, device);

ALTER TABLE jobs ADD COLUMN device TEXT;
ALTER TABLE jobs ADD COLUMN command TEXT;
UPDATE jobs SET device = json_extract(json, '$.device'), command = json_extract(json, '$.command')
    WHERE json_valid(json);
CREATE INDEX listed_jobs ON jobs (number, device, command);
)sql";

constexpr const char* version_5 = R"sql(
CREATE TABLE snapshots (number INTEGER PRIMARY KEY, device TEXT NOT NULL, id TEXT NOT NULL,
    stamp INTEGER NOT NULL, time INTEGER NOT NULL, secret INTEGER NOT NULL, changes TEXT NOT NULL,
    backup TEXT NOT NULL);
CREATE INDEX snapshots_of_device ON snapshots (device);
)sql";

} // namespace

Migrations migrations() {
    static constexpr std::array scripts{version_1, version_2, version_3, version_4, version_5};
    return scripts;
}

std::size_t schema_version(Sqlite& sql, Migrations scripts) {
    const auto found = static_cast<std::uint32_t>(sql.integer("PRAGMA user_version"));
    if (found > scripts.size()) {
        throw Error(ErrorCode::internal,
                    fmt::format("a newer Busbar wrote it (schema version {}; this one knows {}): "
                                "install that version, or move the file away",
                                found, scripts.size()));
    }
    return found;
}

void migrate(Sqlite& sql, Migrations scripts) {
    const std::size_t found = schema_version(sql, scripts);
    if (found == scripts.size()) {
        return;
    }
    sql.transaction(Sqlite::Mode::write, [&] {
        for (const char* script : scripts.subspan(found)) {
            sql.script(script);
        }
        sql.script(fmt::format("PRAGMA user_version = {}", scripts.size()));
    });
}

} // namespace busbar::store
