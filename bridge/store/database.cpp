#include "store/database.hpp"

#include <algorithm>

#include "store/schema.hpp"
#include "support/log.hpp"

namespace busbar::store {
namespace {

using Kind = SqliteError::Kind;

constexpr std::int64_t journal_bytes = Settings::megabyte;
/// Leaves more ids below 2^53 than can ever be used.
constexpr std::int64_t highest_id_from_clock = 8'000'000'000'000'000;
constexpr std::int64_t highest_sane_id = 9'000'000'000'000'000;

/// A journal that stays, rather than a write-ahead log: a full disk then fails one transaction
/// cleanly and still allows deletions, and the spool's pages are written once instead of twice.
void configure(Sqlite& sql) {
    sql.script(fmt::format("PRAGMA journal_mode = PERSIST; PRAGMA journal_size_limit = {};"
                           "PRAGMA synchronous = FULL; PRAGMA secure_delete = OFF;"
                           "PRAGMA temp_store = MEMORY; PRAGMA cache_size = -512;",
                           journal_bytes));
}

/// A large file would delay the start, so its damage is left to be found in use.
void check_if_small(Sqlite& sql) {
    constexpr std::int64_t most_pages = 8192;
    if (sql.integer("PRAGMA page_count") > most_pages) {
        return;
    }
    auto verdict = sql.query("PRAGMA quick_check(1)");
    if (verdict.next() && verdict.text(0) != "ok") {
        throw SqliteError(Kind::damaged, "it fails SQLite's check");
    }
}

} // namespace

Database::Database(Settings settings)
    : settings_(std::move(settings)), directory_(settings_.directory),
      first_started_(SteadyClock::now()) {
    const auto noted = directory_.last_event_id();
    last_event_id_ = saved_event_id_ = noted < highest_sane_id ? noted : 0;
    try {
        transact_with_recovery(Writes::nothing, [] {});
    } catch (const std::exception& error) {
        const auto* failure = dynamic_cast<const SqliteError*>(&error);
        const auto message = fmt::format("cannot open {}: {}", directory_.database(), error.what());
        if (failure == nullptr || failure->kind() != Kind::disk_full) {
            throw Error(ErrorCode::internal, message);
        }
        log::error("{}", message);
    }
}

Database::~Database() {
    try {
        if (sql_) {
            jobs::save_running_time(*sql_, clocks());
        }
    } catch (const SqliteError& error) {
        log::debug("idempotency keys will last a little longer: {}", error.what());
    }
}

void Database::open() {
    directory_.create_database();
    Sqlite opened(directory_.database());
    opened.wait_for_locks(waits_for_locks_);
    configure(opened);
    migrate(opened, migrations());
    check_if_small(opened);
    directory_.reserve_journal(journal_bytes);
    last_event_id_ = std::max(last_event_id_, events::last_id(opened));
    last_state_id_ = std::max(last_state_id_, states::last_id(opened));
    first_started_ = SteadyClock::now() - std::chrono::seconds(total(opened, "running_seconds"));
    sql_.emplace(std::move(opened));
}

void Database::replace(const std::string& damage) {
    sql_.reset();
    log::error("{} is damaged ({}). It is set aside as {}, and an empty database replaces it",
               directory_.database(), damage, directory_.set_database_aside());
}

void Database::transact(const std::function<void()>& body) {
    if (!sql_) {
        open();
    }
    const auto before = statistics_;
    try {
        sql().transaction([&] {
            body();
            statistics_.outbox_events = total(sql(), "outbox_events");
            statistics_.spooled_states = total(sql(), "states");
            if (saved_event_id_ < last_event_id_) {
                directory_.save_last_event_id(last_event_id_);
                saved_event_id_ = last_event_id_;
            }
        });
    } catch (...) {
        statistics_ = before;
        throw;
    }
    report_losses(before);
}

void Database::transact_with_recovery(Writes writes, const std::function<void()>& body) {
    for (bool replaced = false;;) {
        try {
            transact(body);
            return;
        } catch (const SqliteError& error) {
            if (error.kind() == Kind::damaged && !replaced) {
                replace(error.what());
                replaced = true;
            } else if (error.kind() != Kind::disk_full || !make_room(writes)) {
                throw;
            }
        }
    }
}

bool Database::make_room(Writes writes) {
    bool made = false;
    if (writes != Writes::nothing) {
        transact([&] {
            const auto dropped = states::drop_oldest(sql());
            statistics_.dropped_states += dropped;
            made = dropped > 0 || (writes >= Writes::results && results::drop_oldest(sql())) ||
                   (writes == Writes::events && events::drop_history(sql()));
        });
    }
    return made;
}

void Database::report_losses(const Statistics& before) const {
    if (before.dropped_states == 0 && statistics_.dropped_states > 0) {
        log::warning("the spool or the disk is full: the oldest states are being dropped");
    }
    if (before.dropped_events == 0 && statistics_.dropped_events > 0) {
        log::error("store.events is full: the oldest events are being dropped unpublished");
    }
}

jobs::Clocks Database::clocks() const {
    const auto running =
        std::chrono::floor<std::chrono::seconds>(SteadyClock::now() - first_started_);
    return {.wall = timestamp_now(), .running_seconds = running.count()};
}

/// Microseconds since 1970 where that is higher, so that ids grow even if the whole folder is lost.
std::int64_t Database::next_event_id() {
    const std::int64_t clock =
        std::chrono::microseconds(timestamp_now().time_since_epoch()).count();
    last_event_id_ = std::max(last_event_id_ + 1, clock < highest_id_from_clock ? clock : 0);
    return last_event_id_;
}

std::vector<Event> Database::apply(const Change& change) {
    auto added = change.events;
    for (auto& event : added) {
        event.id = next_event_id();
        events::add(sql(), event, settings_.outbox);
    }
    for (const auto& note : change.notes) {
        notes::put(sql(), note);
    }
    for (const auto& record : change.jobs) {
        jobs::put(sql(), record, clocks());
    }
    for (const auto& rows : change.results) {
        results::append(sql(), rows, settings_.result_bytes);
    }
    if (!change.events.empty()) {
        statistics_.dropped_events += events::trim(sql(), settings_.event_bytes);
    }
    if (!change.jobs.empty()) {
        jobs::trim(sql(), settings_.event_bytes, clocks());
    }
    return added;
}

void Database::spool(const std::vector<SpooledState>& added) {
    for (const auto& state : added) {
        states::add(sql(), ++last_state_id_, state);
    }
    statistics_.dropped_states += states::trim(sql(), settings_.spool_bytes);
}

void Database::set_limits(const Settings& settings) {
    auto directory = std::move(settings_.directory);
    settings_ = settings;
    settings_.directory = std::move(directory);
}

} // namespace busbar::store
