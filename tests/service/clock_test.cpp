#include "service/service_rig.hpp"

namespace busbar::test {
namespace {

using namespace std::chrono_literals;

/// The bridge has run with the right time, and has started again with a clock that is behind.
struct WrongClockRig : ServiceRig {
    explicit WrongClockRig(
        std::chrono::milliseconds behind = VirtualClock::wall_start.time_since_epoch()) {
        time.advance(48h);
        start();
        stop();
        time.clock.wall_offset = -behind;
        start();
        forget();
    }

    std::string run(const std::string& name, std::optional<Timestamp> expires = std::nullopt) {
        service::CommandRequest request = command(name);
        request.expires = expires;
        const SubmittedJob& job = submit(request);
        run_for(100ms);
        return job.outcome();
    }

    Timestamp true_time() const { return time.loop.wall_time() - time.clock.wall_offset; }
};

} // namespace

TEST_CASE("a clock behind the last event is not trusted for expires or set_clock") {
    WrongClockRig rig(
        GENERATE(as<std::chrono::milliseconds>(), 6h, VirtualClock::wall_start.time_since_epoch()));
    if (GENERATE(false, true)) {
        rig.crash();
        rig.start();
    }
    CHECK_FALSE(rig.api().health().clock_trusted);
    CHECK(rig.run("start", rig.true_time() - 5h) == "failed expired");
    CHECK(rig.run("set_clock") == "failed wrong_state");
    CHECK(rig.writes(start_key).empty());
    CHECK(rig.writes(record).empty());
    CHECK(rig.run("stop", rig.true_time() + 10s) == "done");
    CHECK(rig.run("start") == "done");

    rig.time.clock.wall_offset = {};
    CHECK(rig.run("start", rig.true_time() + 10s) == "done");
    CHECK(rig.run("set_clock") == "done");
    CHECK(rig.genset.registers[record] == 2026);
    CHECK(rig.api().health().clock_trusted);
}

TEST_CASE_METHOD(WrongClockRig, "records from before the clock was set get their true times") {
    const auto state_at = [](Timestamp at) { return R"({"time":")" + to_string(at) + R"("})"; };
    const Event first = store->events({.after = 0, .limit = 1}).get().at(0);
    const Timestamp made = true_time();
    run("start");
    store->spool("mqtt", {{0, "genset", "live", state_at(made + time.clock.wall_offset)}});
    run_for(1min);
    time.clock.wall_offset = {};
    run_for(1s);
    const Timestamp later = true_time();
    store->spool("mqtt", {{0, "genset", "live", state_at(later)}});
    run_for(0s);
    crash();

    CHECK(store->events({.limit = 2}).get().at(0).time == made);
    CHECK(store->events({.after = 0, .limit = 1}).get().at(0).time == first.time);
    const auto states = store->spooled("mqtt", 0, 10).get();
    CHECK(states.at(0).json == state_at(made));
    CHECK(states.at(1).json == state_at(later));
}

TEST_CASE_METHOD(ServiceRig, "a clock that was years ahead costs one day of trust") {
    settings.devices.clear();
    time.clock.wall_offset = 24h * 3650;
    start();
    time.clock.wall_offset = {};
    run_for(1s);
    CHECK_FALSE(api().health().clock_trusted);
    time.clock.skip(24h);
    run_for(1s);
    CHECK(api().health().clock_trusted);
}

} // namespace busbar::test
