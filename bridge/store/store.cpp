#include "store/store.hpp"

#include "store/worker.hpp"

namespace busbar::store {
namespace {

/// Queues `function(sql, arguments...)`.
template <typename Function, typename... Arguments>
auto read(Worker& worker, Function function, Arguments... arguments) {
    return worker.enqueue(Writes::nothing,
                          [function, ... kept = std::move(arguments)](Database& db) {
                              return function(db.sql(), kept...);
                          });
}

} // namespace

Store::Store(async::EventLoop loop, const Settings& settings)
    : worker_(std::make_unique<Worker>(loop, settings)) {}

Store::~Store() = default;

void Store::reconfigure(const Settings& settings) {
    worker_->push({.run = [settings](Database& db) { db.set_limits(settings); }});
}

Statistics Store::statistics() const {
    return worker_->statistics();
}

Pending<std::vector<Event>> Store::commit(Change change) {
    const Writes kind = change.expendable ? Writes::expendable_events : Writes::events;
    const bool only_rows = change.events.empty() && change.notes.empty() && change.jobs.empty() &&
                           change.snapshots.empty();
    return worker_->enqueue(
        only_rows ? Writes::results : kind,
        [change = std::move(change)](Database& db) { return db.apply(change); });
}

Pending<std::vector<Event>> Store::events(EventQuery filter) {
    return read(*worker_, events::find, std::move(filter));
}

Pending<Json> Store::note(std::string device, std::string key) {
    return read(*worker_, notes::get, std::move(device), std::move(key));
}

Pending<std::vector<Note>> Store::notes(std::string key) {
    return read(*worker_, notes::all, std::move(key));
}

Pending<std::vector<std::string>> Store::noted_devices(std::string key) {
    return read(*worker_, notes::devices, std::move(key));
}

Pending<std::vector<Snapshot>> Store::snapshots(std::string device) {
    return read(*worker_, snapshots::of_device, std::move(device));
}

Pending<std::optional<Snapshot>> Store::snapshot(std::string device, std::string id) {
    return read(*worker_, snapshots::with_id, std::move(device), std::move(id));
}

Pending<std::optional<JobRecord>> Store::job(std::string id) {
    return read(*worker_, jobs::with_id, std::move(id));
}

Pending<std::optional<JobRecord>> Store::job_with_key(std::string key) {
    return worker_->enqueue(Writes::nothing, [key = std::move(key)](Database& db) {
        return jobs::with_key(db.sql(), key, db.clocks());
    });
}

Pending<std::vector<JobRecord>> Store::unfinished_jobs() {
    return read(*worker_, jobs::unfinished);
}

Pending<std::vector<JobRecord>> Store::jobs(JobQuery filter) {
    return read(*worker_, jobs::newest, std::move(filter));
}

Pending<std::vector<std::string>> Store::rows(std::string job, std::int64_t offset,
                                              std::int64_t limit) {
    return read(*worker_, results::page, std::move(job), offset, limit);
}

Pending<std::int64_t> Store::row_count(std::string job) {
    return read(*worker_, results::count, std::move(job));
}

Pending<std::vector<Event>> Store::outbox(std::string destination, std::int64_t after, int limit) {
    return read(*worker_, events::outbox, std::move(destination), after, limit);
}

void Store::acknowledge_events(std::string destination, std::vector<std::int64_t> ids) {
    auto remove = [destination = std::move(destination), ids = std::move(ids)](Database& db) {
        db.acknowledge_events(destination, ids);
    };
    worker_->push({.writes = Writes::states, .run = std::move(remove)});
}

Pending<std::monostate> Store::spool(std::string destination, std::vector<SpooledState> states) {
    const std::int64_t count = std::ssize(states);
    auto append = [destination = std::move(destination), states = std::move(states)](Database& db) {
        db.spool(destination, states);
        return std::monostate();
    };
    return worker_->enqueue(Writes::states, std::move(append), count);
}

void Store::count_dropped_states(std::int64_t count) {
    worker_->count_dropped_states(count);
}

Pending<std::vector<SpooledState>> Store::spooled(std::string destination, std::int64_t after,
                                                  int least) {
    return read(*worker_, states::oldest, std::move(destination), after, least);
}

void Store::acknowledge_states(std::string destination, std::vector<std::int64_t> ids) {
    auto remove = [destination = std::move(destination), ids = std::move(ids)](Database& db) {
        states::acknowledge(db.sql(), destination, ids);
    };
    worker_->push({.writes = Writes::states, .run = std::move(remove)});
}

void Store::doubt_times() {
    worker_->push({.writes = Writes::events, .run = [](Database& db) { db.doubt_times(); }});
}

void Store::correct_times(ClockStep step) {
    worker_->push(
        {.writes = Writes::events, .run = [step](Database& db) { db.correct_times(step); }});
}

} // namespace busbar::store
