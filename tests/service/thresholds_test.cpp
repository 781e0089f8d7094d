#include "service/service_rig.hpp"

namespace busbar::test {
namespace {

using namespace std::chrono_literals;

/// The genset's voltage is polled at each whole second, and has the threshold `high`.
struct ThresholdRig : ServiceRig {
    ThresholdRig() {
        thresholds() = {
            {.id = "high", .name = "High", .point = "voltage", .limit = 250, .hysteresis = 10}};
    }

    std::vector<service::Threshold>& thresholds() { return settings.devices[0].thresholds; }

    /// The events while the genset has this voltage for that time.
    Lines hold(std::uint16_t volts, Duration duration = 1s) {
        forget();
        genset.registers[voltage] = volts;
        run_for(duration);
        return events;
    }

    Lines reload() {
        forget();
        running->apply(settings);
        run_for(100ms);
        return events;
    }

    Json shown(const std::string& point = "threshold_high") {
        const std::string state = state_json(*api().device("genset"), api().readings("genset"), {});
        const Json values = Json::parse(state)["values"];
        return values.find(point) == nullptr ? "absent" : values[point];
    }

    Event last_event() { return call(api().events({.limit = 1}))->value.value().at(0); }
};

const Lines high_raised{"genset alarm_raised high"};
const Lines high_cleared{"genset alarm_cleared high"};

} // namespace

TEST_CASE_METHOD(ThresholdRig,
                 "a threshold is raised past its limit, and cleared with hysteresis") {
    start();
    CHECK(shown() == Json(false));
    CHECK(hold(250).empty());
    CHECK(hold(251) == high_raised);
    CHECK(last_event().details == Json::parse(R"({"alarm": "high", "name": "High",
        "point": "voltage", "value": 251, "limit": 250, "unit": null})"));
    CHECK(api().alarms("genset").at(0).since == last_event().time);
    CHECK(hold(241, 5s).empty());
    CHECK(shown() == Json(true));
    CHECK(call(api().read_group("genset", "thresholds"))->value.value()->members() ==
          R"("threshold_high":true)");
    CHECK(hold(240) == high_cleared);
    CHECK(shown() == Json(false));
    CHECK(api().alarms("genset").empty());
    CHECK(hold(249).empty());
}

TEST_CASE_METHOD(ThresholdRig, "a lower limit has its hysteresis above it") {
    thresholds()[0].above = false;
    thresholds()[0].limit = 200;
    start();
    CHECK(hold(200).empty());
    CHECK(hold(199) == high_raised);
    CHECK(hold(209).empty());
    CHECK(hold(210) == high_cleared);
}

TEST_CASE_METHOD(ThresholdRig, "the delay needs every value beyond the limit") {
    thresholds()[0].delay = 60s;
    start();
    CHECK(hold(260, 50s).empty());
    SECTION("a value within the hysteresis") {
        hold(245);
    }
    SECTION("a value that is not known") {
        genset.failing = {voltage};
        hold(260);
        CHECK(shown().is_null());
        genset.failing.clear();
    }
    SECTION("an outage") {
        genset.powered = false;
        hold(260, 5s);
        genset.powered = true;
    }
    SECTION("a time without polls") {
        settings.devices[0].poll["live"] = std::nullopt;
        reload();
        CHECK(shown().is_null());
        settings.devices[0].poll.clear();
        reload();
    }
    SECTION("a restart") {
        stop();
        start();
    }
    CHECK(std::ranges::count(hold(260, 59s), high_raised[0]) == 0);
    CHECK(hold(260, 10s) == high_raised);
}

TEST_CASE_METHOD(ThresholdRig, "the delay ignores the wall clock and a reload of other keys") {
    thresholds()[0].delay = 60s;
    start();
    hold(260, 30s);
    time.clock.wall_offset = 5h;
    thresholds().push_back({.id = "other", .point = "voltage", .limit = 300});
    reload();
    CHECK(hold(260, 30s).empty());
    CHECK(hold(260, 2s) == high_raised);
}

TEST_CASE_METHOD(ThresholdRig, "a threshold stands through whatever hides its value") {
    start();
    hold(260);
    const auto since = api().alarms("genset").at(0).since;
    genset.registers[voltage] = 245;
    forget();
    Lines expected;
    SECTION("a refused read") {
        genset.failing = {voltage};
        run_for(10s);
        CHECK(shown() == Json(true));
    }
    SECTION("an outage") {
        genset.powered = false;
        run_for(10s);
        CHECK(shown().is_null());
        expected = {"genset offline", "genset online"};
    }
    SECTION("a crash") {
        crash();
        start();
        expected = {"genset online"};
    }
    CHECK(api().alarms("genset").at(0).since == since);
    genset.powered = true;
    genset.failing.clear();
    run_for(20s);
    CHECK(events == expected);
    CHECK(shown() == Json(true));
}

TEST_CASE_METHOD(ThresholdRig, "a threshold that ended while the bridge was down is cleared") {
    genset.registers[alarm_bits] = 1;
    start();
    hold(260);
    stop();
    forget();
    Lines expected{"genset online", high_cleared[0]};
    SECTION("its value is normal again") {
        genset.registers[voltage] = 230;
    }
    SECTION("it was removed") {
        thresholds().clear();
        std::ranges::reverse(expected);
    }
    start();
    CHECK(events == expected);
    CHECK(api().alarms("genset").size() == 1);
}

TEST_CASE_METHOD(ThresholdRig, "a reload adds, changes and removes a threshold in place") {
    const auto configured = std::exchange(thresholds(), {});
    start();
    hold(260);
    CHECK(shown() == Json("absent"));
    thresholds() = configured;
    CHECK(reload() == high_raised);
    CHECK(shown() == Json(true));
    thresholds()[0].limit = 255;
    CHECK(reload().empty());
    thresholds()[0].limit = 270;
    CHECK(reload() == high_cleared);
    CHECK(hold(280) == high_raised);
    thresholds().clear();
    CHECK(reload() == high_cleared);
    CHECK(last_event().details == Json::parse(R"({"alarm": "high", "name": "High"})"));
    CHECK(shown() == Json("absent"));
    CHECK(reads(model_code).empty());
}

TEST_CASE_METHOD(ThresholdRig, "a threshold whose point the device lacks is unknown") {
    thresholds().push_back({.id = "lost", .point = "pressure", .above = false, .limit = 1});
    start();
    CHECK(hold(260, 3s) == high_raised);
    CHECK(shown("threshold_lost").is_null());
}

TEST_CASE_METHOD(ThresholdRig, "an alarm from a wrong clock gets its true time") {
    start();
    stop();
    time.clock.wall_offset = -6h;
    start();
    hold(260);
    time.clock.wall_offset = {};
    run_for(1s);
    crash();
    const Timestamp corrected = store->events({.limit = 1}).get().at(0).time;
    start();
    CHECK(corrected > VirtualClock::wall_start);
    CHECK(api().alarms("genset").at(0).since == corrected);
}

TEST_CASE_METHOD(ServiceRig, "a note of release 0.1 gets its times from the events") {
    const Event raised{.time = VirtualClock::wall_start - 2h,
                       .device = "genset",
                       .type = EventType::alarm_raised,
                       .details = Json::object({{"alarm", "A1"}})};
    Event earlier = raised;
    earlier.time -= 24h;
    store->commit({.events = {earlier, raised},
                   .notes = {{"genset", "active_alarms", Lines{"A1", "A2"}},
                             {"removed", "active_alarms", Lines{"A1"}}}});
    genset.registers[alarm_bits] = 0b11;
    start();
    CHECK(events == Lines{"genset online"});
    CHECK(to_json(api().alarms("genset").at(0)) == Json::parse(R"({"alarm": "A1",
        "name": "Low oil pressure", "since": "2025-12-31T22:00:00.000Z"})"));
    CHECK(to_json(api().alarms("genset").at(1)) ==
          Json::parse(R"({"alarm": "A2", "name": null, "since": null})"));
    CHECK(api().alarms("removed").empty());
}

} // namespace busbar::test
