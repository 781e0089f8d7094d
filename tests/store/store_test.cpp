#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>
#include <random>
#include <thread>
#include <utility>

#include <asio/io_context.hpp>
#include <fmt/core.h>

#include "store/schema.hpp"
#include "store/store.hpp"
#include "support/catch.hpp"
#include "support/full_disk.hpp"

using namespace busbar;
using namespace busbar::store;
using Catch::Matchers::StartsWith;
namespace fs = std::filesystem;

namespace {

using Texts = std::vector<std::string>;

/// A store in a folder of its own, which can be closed and opened again.
struct Rig {
    Rig() {
        auto pattern = (fs::temp_directory_path() / "busbar-store-XXXXXX").string();
        settings.directory = ::mkdtemp(pattern.data());
        settings.outboxes = {{"mqtt"}};
        reopen();
    }
    ~Rig() {
        store.reset();
        fs::remove_all(settings.directory);
    }

    void reopen() {
        store.reset();
        store.emplace(async::EventLoop(io), settings);
    }
    std::string file() const { return settings.directory + "/busbar.db"; }
    void edit(const std::string& script) {
        store.reset();
        Sqlite(file()).script(script);
    }

    std::int64_t add_event(const std::string& label, const std::string& device = "meter",
                           std::size_t padding = 0) {
        const Event event{
            .device = device,
            .type = EventType::log,
            .details = Json::object({{"label", label}, {"text", std::string(padding, 'x')}})};
        return store->commit({.events = {event}}).get().at(0).id;
    }
    void put_job(const std::string& id, JobStatus status, const std::string& key = "") {
        const JobRecord record{.job = {.id = id, .device = "meter", .status = status},
                               .key = key,
                               .fingerprint = "print",
                               .context = Json::object({{"caller", "scada"}})};
        store->commit({.jobs = {record}}).get();
    }
    void spool(int first, int count) {
        std::vector<SpooledState> states;
        for (int n = first; n < first + count; ++n) {
            states.push_back({0, "meter", "live", std::to_string(n) + ' ' + noise()});
        }
        store->spool("mqtt", std::move(states));
        store->spooled("mqtt", 0, 0).get();
    }
    /// 1,000 letters that compress to about 600 bytes.
    std::string noise() {
        std::string letters(1000, 'a');
        std::ranges::generate(letters, [this] { return static_cast<char>('a' + random() % 26); });
        return letters;
    }

    /// Waits until the store has nothing more to trim.
    bool comes_to_hold(std::int64_t outbox_events) {
        const Instant deadline = SteadyClock::now() + std::chrono::seconds(60);
        while (store->statistics().outbox_events > outbox_events && SteadyClock::now() < deadline) {
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
        }
        return store->statistics().outbox_events == outbox_events;
    }

    Texts labels(const EventQuery& filter = {}) {
        Texts found;
        for (const auto& event : store->events(filter).get()) {
            found.push_back(event.details["label"].text());
        }
        return found;
    }

    std::minstd_rand random{1};
    asio::io_context io;
    Settings settings;
    std::optional<Store> store;
};

template <typename Action>
std::string failure_of(const Action& action) {
    try {
        action();
    } catch (const Error& error) {
        return std::string(to_string(error.code())) + ": " + error.what();
    }
    return "none";
}

} // namespace

TEST_CASE_METHOD(Rig, "events are found by device and by id") {
    const auto a = add_event("a");
    add_event("b", "genset");
    const auto c = add_event("c");
    add_event("d");
    reopen();
    CHECK(labels() == Texts{"a", "b", "c", "d"});
    CHECK(labels({.limit = 2}) == Texts{"c", "d"});
    CHECK(labels({.after = a, .limit = 2}) == Texts{"b", "c"});
    CHECK(labels({.before = c, .limit = 1}) == Texts{"b"});
    CHECK(labels({.device = "meter", .after = a}) == Texts{"c", "d"});
    CHECK(labels({.device = "genset"}) == Texts{"b"});
}

TEST_CASE_METHOD(Rig, "event ids grow whatever becomes of the database and the clock") {
    auto last = add_event("first");
    SECTION("the whole folder is lost") {
        store.reset();
        fs::remove_all(settings.directory);
    }
    SECTION("the clock was years ahead, and then the database is replaced") {
        edit("UPDATE events SET id = 4000000000000000");
        reopen();
        last = add_event("ahead");
        CHECK(last == 4'000'000'000'000'001);
        store.reset();
        fs::remove(file());
    }
    reopen();
    const auto next = add_event("next");
    CHECK(next > last);
    CHECK(next < (std::int64_t{1} << 53));
}

TEST_CASE_METHOD(Rig, "a change that fails leaves nothing, and spares those committed with it") {
    std::vector<Pending<std::vector<Event>>> answers;
    for (int n = 0; n < 1000; ++n) {
        Change change{.events = {{.details = Json::object({{"label", std::to_string(n)}})}},
                      .notes = {{"meter", "mark", n}}};
        if (n == 999) {
            change.results.push_back({"no such job", {"1"}});
        }
        answers.push_back(store->commit(std::move(change)));
    }
    Texts heard;
    for (const auto& answer : answers) {
        answer.then([&](const auto& ready) {
            failure_of([&] { heard.push_back(ready.get().at(0).details["label"].text()); });
        });
    }
    io.run();
    CHECK(heard.size() == 999);
    CHECK(labels({.limit = 2000}).size() == 999);
    CHECK(labels({.limit = 1}) == Texts{"998"});
    CHECK(store->note("meter", "mark").get() == 998);
}

TEST_CASE_METHOD(Rig, "notes are kept by device and key") {
    store->commit({.notes = {{"a", "alarms", Texts{"A03"}}, {"b", "alarms", 1}, {"b", "log", 2}}});
    store->commit({.notes = {{"b", "alarms", Json()}}});
    reopen();
    CHECK(store->note("a", "alarms").get() == Json(Texts{"A03"}));
    CHECK(store->note("b", "alarms").get().is_null());
    CHECK(store->noted_devices("log").get() == Texts{"b"});
    CHECK(store->notes("alarms").get().size() == 1);
}

TEST_CASE_METHOD(Rig, "only acknowledged events leave the outbox") {
    const auto a = add_event("a");
    const auto b = add_event("b");
    const auto c = add_event("c");
    store->acknowledge_events("mqtt", {b});
    settings.outboxes.clear();
    reopen();
    add_event("with no broker configured");
    const auto waiting = store->outbox("mqtt", 0, 10).get();
    REQUIRE(waiting.size() == 2);
    CHECK(waiting[0].id == a);
    CHECK(waiting[1].id == c);
    CHECK(store->statistics().outbox_events == 2);
    CHECK(labels().size() == 4);
}

TEST_CASE_METHOD(Rig, "a key is forgotten when a day has passed on both clocks") {
    put_job("one", JobStatus::running, "key");
    reopen();
    CHECK(store->unfinished_jobs().get().at(0).context["caller"] == "scada");
    put_job("one", JobStatus::done, "key");
    CHECK(store->unfinished_jobs().get().empty());
    CHECK(!store->job_with_key("").get());

    edit("UPDATE jobs SET created = created - 365 * 86400000");
    reopen();
    CHECK(store->job_with_key("key").get().value().job.status == JobStatus::done);

    edit("UPDATE totals SET value = 86500 WHERE name = 'running_seconds'");
    reopen();
    CHECK(!store->job_with_key("key").get());
    CHECK(store->job("one").get());
}

TEST_CASE_METHOD(Rig, "each limit drops the oldest") {
    settings.event_bytes = settings.result_bytes = settings.spool_bytes = 10'000;
    store->reconfigure(settings);
    SECTION("states") {
        for (int first = 0; first < 20; first += 5) {
            spool(first, 5);
        }
        const auto kept = store->spooled("mqtt", 0, 100).get();
        REQUIRE(kept.size() == 15);
        CHECK_THAT(kept.front().json, StartsWith("5 "));
        CHECK(store->statistics().dropped_states == 5);
    }
    SECTION("refusals, before an older alarm") {
        const auto alarm = add_event("alarm");
        if (GENERATE(false, true)) {
            store->acknowledge_events("mqtt", {alarm});
        }
        const Event refusal{.details = Json::object({{"label", "refusal"}}), .refusal = true};
        store->commit({.events = std::vector(400, refusal)}).get();
        add_event("last");
        CHECK(labels({.after = 0, .limit = 1}) == Texts{"alarm"});
        CHECK(store->statistics().dropped_events == 0);
    }
    SECTION("published events, before an older one that waits") {
        add_event("waiting", "meter", 4000);
        store->acknowledge_events("mqtt", {add_event("published", "meter", 4000)});
        add_event("new", "meter", 4000);
        CHECK(labels() == Texts{"waiting", "new"});
    }
    SECTION("events") {
        for (int n = 0; n < 4; ++n) {
            add_event(std::to_string(n), "meter", 4000);
        }
        CHECK(labels() == Texts{"2", "3"});
        CHECK(store->statistics().dropped_events == 2);
    }
    SECTION("jobs, but not unfinished ones nor those with a key") {
        put_job("running", JobStatus::running);
        put_job("keyed", JobStatus::done, "key");
        for (int n = 0; n < 40; ++n) {
            put_job(std::to_string(n), JobStatus::done);
        }
        CHECK(!store->job("0").get());
        CHECK((store->job("39").get() && store->job("running").get() && store->job("keyed").get()));
    }
    SECTION("rows, but not those of an unfinished job") {
        const auto append = [this](const char* job, char fill) {
            store->commit({.results = {{job, {std::string(4000, fill)}}}}).get();
        };
        put_job("old", JobStatus::done);
        append("old", '1');
        put_job("new", JobStatus::running);
        append("new", '2');
        append("new", '3');
        CHECK_THAT(failure_of([&] { store->rows("old", 0, 9).get(); }), StartsWith("not_found"));
        CHECK_THAT(failure_of([&] { append("new", '4'); }), StartsWith("too_large"));
        CHECK(store->row_count("new").get() == 2);
        CHECK(store->rows("new", 1, 9).get() == Texts{std::string(4000, '3')});
    }
}

TEST_CASE_METHOD(Rig, "a full disk loses the oldest states first, and no waiting event") {
    int events = 0;
    {
        const test::FullDisk disk(rlim_t{1200} * 1024);
        for (int first = 0; first < 2000; first += 100) {
            spool(first, 100);
        }
        const auto kept = store->spooled("mqtt", 0, 2000).get();
        CHECK_THAT(kept.at(kept.size() - 1).json, StartsWith("1999 "));
        CHECK(kept.size() > 500);
        CHECK(store->statistics().dropped_states == 2000 - std::ssize(kept));

        const auto add_large = [this] { add_event("large", "meter", 50'000); };
        while (events < 100 && failure_of(add_large) == "none") {
            ++events;
        }
        CHECK(events >= 18);
        CHECK(failure_of(add_large) == "busy: the store failed: the disk is full");
        CHECK(store->statistics().dropped_states == 2000);
        CHECK(!store->statistics().writable);
    }
    add_event("after");
    CHECK(store->statistics().writable);
    CHECK(store->statistics().outbox_events == events + 1);
}

TEST_CASE_METHOD(Rig, "jobs that fill a disk leave room for alarms") {
    const bool keyed = GENERATE(false, true);
    const test::FullDisk disk(rlim_t{1200} * 1024);
    const auto add_job = [&](int number) {
        const std::string id = std::to_string(number);
        const JobRecord record{
            .job = {.id = id, .status = JobStatus::done, .result = std::string(8000, 'x')},
            .key = keyed ? id : ""};
        return failure_of([&] { store->commit({.jobs = {record}, .expendable = true}).get(); });
    };
    int accepted = 0;
    for (int number = 0; number < 200; ++number) {
        accepted += add_job(number) == "none" ? 1 : 0;
    }
    CHECK((accepted == 200) == !keyed);
    CHECK(store->job("0").get().has_value() == keyed);
    for (int alarm = 0; alarm < 200; ++alarm) {
        REQUIRE(failure_of([this] { add_event("alarm"); }) == "none");
    }
}

TEST_CASE_METHOD(Rig, "each destination has its own outbox") {
    settings.outboxes = {{"mqtt"}, {"cloud", {"genset"}}, {"phone", {}, {EventType::offline}}};
    reopen();
    const auto of_meter = add_event("a");
    const auto of_genset = add_event("b", "genset");
    store->acknowledge_events("mqtt", {of_genset});
    reopen();
    const auto waiting_for = [this](const std::string& destination) {
        std::vector<std::int64_t> ids;
        for (const Event& event : store->outbox(destination, 0, 9).get()) {
            ids.push_back(event.id);
        }
        CHECK(store->statistics().queues[destination].events == std::ssize(ids));
        return ids;
    };
    CHECK(waiting_for("mqtt") == std::vector{of_meter});
    CHECK(waiting_for("cloud") == std::vector{of_genset});
    CHECK(waiting_for("phone").empty());
}

TEST_CASE_METHOD(Rig, "each destination has its own spool") {
    for (const char* text : {"a", "b"}) {
        for (const std::string destination : {"cloud", "mqtt", "scada"}) {
            store->spool(destination, {{0, "meter", "live", destination + '1' + text},
                                       {0, "meter", "live", destination + '2' + text}});
        }
        reopen();
    }
    const auto texts_of = [this](const std::string& destination, std::int64_t after) {
        Texts texts;
        for (const SpooledState& state : store->spooled(destination, after, 9).get()) {
            texts.push_back(std::to_string(state.id) + ' ' + state.json);
        }
        return texts;
    };
    store->acknowledge_states("cloud", {1, 7, 8});
    CHECK(texts_of("cloud", 0) == Texts{"2 cloud2a"});
    CHECK(texts_of("mqtt", 0) == Texts{"3 mqtt1a", "4 mqtt2a", "9 mqtt1b", "10 mqtt2b"});
    CHECK(texts_of("scada", 6) == Texts{"11 scada1b", "12 scada2b"});
    CHECK(texts_of("new", 0).empty());
    CHECK(store->statistics().queues["cloud"].states == 1);
    CHECK(store->statistics().spooled_states == 9);
}

TEST_CASE_METHOD(Rig, "a dead destination's queues make room, and not the others'") {
    settings.outboxes = {{"mqtt", {"meter"}}, {"cloud", {"genset"}}};
    settings.event_bytes = settings.spool_bytes = 20'000;
    reopen();
    add_event("old alarm", "genset");
    store->spool("cloud", {{0, "genset", "live", "old state"}});
    for (int round = 0; round < 60; ++round) {
        add_event("flood", "meter", 1000);
        spool(round, 1);
    }
    CHECK(store->statistics().dropped_events > 0);
    CHECK(store->statistics().dropped_states > 0);
    CHECK(store->outbox("cloud", 0, 9).get().size() == 1);
    CHECK(store->spooled("cloud", 0, 9).get().at(0).json == "old state");

    settings.outboxes.pop_back(); // What waits for a removed destination goes first.
    reopen();
    CHECK(store->outbox("cloud", 0, 9).get().size() == 1);
    add_event("flood", "meter", 1000);
    spool(0, 1);
    CHECK(store->outbox("cloud", 0, 9).get().empty());
    CHECK(store->spooled("cloud", 0, 9).get().empty());
}

TEST_CASE_METHOD(Rig, "published events make room, however many older ones still wait") {
    edit("WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 3000) "
         "INSERT INTO events SELECT i, 100, i <= 2000, 0, 'meter', 'log', '{}', 0 FROM n; "
         "INSERT INTO outboxes SELECT 'mqtt', id FROM events WHERE waiting");
    settings.event_bytes = 300'000;
    reopen();
    add_event("alarm");
    CHECK(store->statistics().outbox_events == 2001);
    CHECK(store->events({.after = 2000, .limit = 1}).get().at(0).id > 2001);
}

TEST_CASE_METHOD(Rig, "a lower limit is applied in slices, between other operations") {
    edit("WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 20000) "
         "INSERT INTO events SELECT i, 1000, 1, 0, 'meter', 'log', '{}', 0 FROM n; "
         "INSERT INTO outboxes SELECT 'mqtt', id FROM events");
    settings.event_bytes = 10'500;
    reopen();
    add_event("alarm");
    CHECK(store->statistics().outbox_events > 1000);
    CHECK(comes_to_hold(11));
    CHECK(labels({.limit = 1}) == Texts{"alarm"});
}

TEST_CASE_METHOD(Rig, "states come back exactly, and are acknowledged in any pattern") {
    const Texts texts{R"({"time":"2026-03-14T15:09:26.535Z","values":{"a":-0.50,"b":null}})",
                      R"({"a":"x:1,2:é","b":[1,2],"c":1e-7})", ":", ""};
    std::vector<SpooledState> states;
    for (const std::string& text : texts) {
        states.push_back({0, "meter", "live", text});
    }
    store->spool("mqtt", states);
    store->spool("mqtt", states);
    store->acknowledge_states("mqtt", {2, 5, 6, 7, 8});
    reopen();
    Texts left;
    for (const SpooledState& state : store->spooled("mqtt", 0, 100).get()) {
        left.push_back(fmt::format("{} {} {} {}", state.id, state.device, state.group, state.json));
    }
    CHECK(left == Texts{"1 meter live " + texts[0], "3 meter live :", "4 meter live "});
    CHECK(store->statistics().spooled_states == 3);
    store->spool("mqtt", {states[1]});
    CHECK(store->spooled("mqtt", 4, 1).get().at(0).json == texts[1]);
}

TEST_CASE_METHOD(Rig, "a database that is deleted while in use is replaced") {
    const auto before = add_event("before");
    const std::string deleted = GENERATE("/busbar.db", "", "/busbar.db-wal");
    fs::remove_all(settings.directory + deleted);
    CHECK(add_event("after") > before);
    CHECK_THAT(failure_of([this] { const Store second(async::EventLoop(io), settings); }),
               StartsWith("busy"));
    reopen();
    CHECK(labels() == (deleted.ends_with("wal") ? Texts{"before", "after"} : Texts{"after"}));
}

TEST_CASE_METHOD(Rig, "no flood pushes out the snapshot of settings that have lasted") {
    const auto add = [this](const std::string& device, const std::string& id, int minute) {
        const Snapshot snapshot{.id = id,
                                .device = device,
                                .time = first_release + std::chrono::minutes(minute),
                                .backup = Json::object({{"model", id}})};
        store->commit({.snapshots = {snapshot}}).get();
    };
    settings.event_bytes = 1000;
    reopen();
    add("other", "alone", 0);
    add("meter", "factory", 0);
    add("meter", "good", 1);
    for (int trial = 0; trial < 60; ++trial) {
        add("meter", std::to_string(trial), 100'000 + 2 * trial);
        add_event("flood", "meter", 500);
    }
    reopen();
    const auto kept = store->snapshots("meter").get();
    REQUIRE(kept.size() == 50);
    CHECK(kept.front().id == "59");
    CHECK(kept.at(24).id == "35");
    CHECK(kept.back().id == "good");
    CHECK(store->snapshot("meter", "").get().value().id == "59");
    CHECK(store->snapshot("other", "alone").get().value().backup["model"] == Json("alone"));
    CHECK_FALSE(store->snapshot("meter", "alone").get());
}

TEST_CASE_METHOD(Rig, "a clock step corrects the snapshots that were taken while it was in doubt") {
    const auto add = [this](const std::string& id) {
        store->commit({.snapshots = {{.id = id, .device = "meter", .time = first_release}}}).get();
    };
    add("trusted");
    store->doubt_times();
    add("doubted");
    const std::chrono::hours step(5);
    store->correct_times({.earlier_than = first_release + std::chrono::hours(1), .step = step});
    CHECK(store->snapshot("meter", "trusted").get().value().time == first_release);
    CHECK(store->snapshot("meter", "doubted").get().value().time == first_release + step);
}

TEST_CASE_METHOD(Rig, "a database of schema version 1 opens whole") {
    store.reset();
    fs::remove(file());
    {
        Sqlite sql(file());
        sql.script("PRAGMA journal_mode = PERSIST");
        migrate(sql, migrations().first(1));
        sql.script(R"(
            INSERT INTO events VALUES (7, 100, 0, 0, 'meter', 'log', '{"label":"published"}'),
                                      (8, 100, 1, 0, 'meter', 'log', '{"label":"waiting"}');
            INSERT INTO notes VALUES ('alarms', 'meter', '["A1"]');
            INSERT INTO states VALUES (3, 90, 'meter', 'live', '{"a":1}'), (4, 90, 'meter', 'live', '{"a":2}');
            INSERT INTO jobs VALUES (1, 'one', 100, 1, 9000000000000, 0, 1, 0, 'key', '', 'null',
                '{"id":"one","device":"meter","command":"read_log","access":"read","status":"done","created":""}');
            INSERT INTO results VALUES (1, 0, 90, '{"row":1}'))");
    }
    reopen();
    CHECK(labels() == Texts{"published", "waiting"});
    CHECK(store->outbox("mqtt", 0, 9).get().at(0).id == 8);
    CHECK(store->statistics().queues["mqtt"].events == 1);
    CHECK(store->statistics().queues["mqtt"].states == 2);
    CHECK(store->note("meter", "alarms").get() == Json(Texts{"A1"}));
    CHECK(store->job_with_key("key").get().value().job.id == "one");
    CHECK(store->jobs({.device = "meter", .command = "read_log"}).get().size() == 1);
    CHECK(store->rows("one", 0, 9).get() == Texts{R"({"row":1})"});
    spool(0, 2);
    store->commit({.snapshots = {{.id = "first", .device = "meter"}}}).get();
    CHECK(store->snapshots("meter").get().size() == 1);
    store->acknowledge_states("mqtt", {3});
    const auto states = store->spooled("mqtt", 0, 9).get();
    REQUIRE(states.size() == 3);
    CHECK(states[0].json == R"({"a":2})");
    CHECK(store->statistics().spooled_states == 3);
    store.reset();
    CHECK(Sqlite(file()).integer("PRAGMA page_size") == 1024);
}

TEST_CASE_METHOD(Rig, "a disk that is full from the start delays only the writes") {
    store.reset();
    fs::remove_all(settings.directory);
    {
        const test::FullDisk disk(8192);
        reopen();
        CHECK_THAT(failure_of([this] { add_event("early"); }), StartsWith("busy"));
    }
    add_event("late");
    CHECK(labels() == Texts{"late"});
}

TEST_CASE_METHOD(Rig, "a damaged database is set aside and replaced") {
    const auto before = add_event("before");
    const bool while_running = GENERATE(false, true);
    const int offset = GENERATE(0, 20, 4096);
    store.reset();
    if (while_running) {
        reopen();
        Sqlite(file()).script(
            "UPDATE totals SET value = value + 1; PRAGMA wal_checkpoint(TRUNCATE)");
    }
    {
        std::fstream damaged(file(), std::ios::in | std::ios::out | std::ios::binary);
        damaged.seekp(offset) << std::string(30'000, '\xA5');
    }
    if (!while_running) {
        reopen();
    }
    CHECK(add_event("after") > before);
    CHECK(labels() == Texts{"after"});
    CHECK(std::ranges::any_of(fs::directory_iterator(settings.directory), [](const auto& entry) {
        return entry.path().filename().string().starts_with("busbar.db.damaged-");
    }));
}

TEST_CASE_METHOD(Rig, "a schema is migrated whole or not at all, and a newer one is refused") {
    add_event("kept");
    store.reset();
    {
        Sqlite sql(file());
        std::vector scripts(migrations().begin(), migrations().end());
        scripts.push_back("ALTER TABLE events ADD COLUMN severity INTEGER DEFAULT 7");
        scripts.push_back("NOT SQL");
        CHECK_THROWS_AS(migrate(sql, scripts), SqliteError);
        CHECK(sql.integer("PRAGMA user_version") == std::ssize(migrations()));
        scripts.pop_back();
        migrate(sql, scripts);
        migrate(sql, scripts);
    }
    CHECK(failure_of([this] { reopen(); }).find("a newer Busbar wrote it") != std::string::npos);
    CHECK(Sqlite(file()).integer("SELECT severity FROM events WHERE details LIKE '%kept%'") == 7);
}

TEST_CASE_METHOD(Rig, "a folder takes one store at a time") {
    add_event("first");
    CHECK(fs::remove(settings.directory + "/busbar.lock"));
    CHECK_THAT(failure_of([this] { const Store second(async::EventLoop(io), settings); }),
               StartsWith("busy: another Busbar is using"));
}
