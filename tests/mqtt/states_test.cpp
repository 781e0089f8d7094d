#include "mqtt/destination_rig.hpp"

#include <algorithm>

namespace busbar::test {
namespace {

using namespace std::chrono_literals;

/// With `on_change`, a poll publishes only the group `live`, because the others never change.
struct StatesRig : DestinationRig {
    StatesRig() { mqtt.on_change = delivery::OnChange{.heartbeat = 1h}; }

    void poll_all(std::initializer_list<std::uint16_t> all) {
        for (const auto volts : all) {
            poll(volts);
        }
    }

    std::size_t spooled() { return store->spooled("mqtt", 0, 1000).get().size(); }
};

} // namespace

TEST_CASE_METHOD(DestinationRig, "every poll is published with the configured QoS and retain") {
    mqtt.qos = GENERATE(0, 1, 2);
    mqtt.retain = GENERATE(true, false);
    start_connected();
    poll(231);
    const auto published = broker.take("/live");
    REQUIRE(published.size() == 1);
    CHECK(published[0].topic == "busbar/plant/genset/state/live");
    const Json state = Json::parse(published[0].payload);
    CHECK(state == Json::object({{"device", "genset"},
                                 {"time", state["time"].text()},
                                 {"values", Json::object({{"voltage", 231}})}}));
    CHECK(published[0].qos == mqtt.qos);
    CHECK(published[0].retain == mqtt.retain);
    poll(231);
    CHECK(take("/live") == Lines{"genset/state/live 231"});
}

TEST_CASE_METHOD(StatesRig, "after an outage the latest state comes first, and then the backlog") {
    start_connected();
    broker.disconnect();
    poll_all({231, 232, 233});
    broker.connect();
    CHECK(take("/live") == Lines{"genset/state/live 233", "genset/backlog/live 231",
                                 "genset/backlog/live 232", "genset/backlog/live 233"});
    CHECK(spooled() == 0);
    broker.reconnect();
    CHECK(take("/live") == Lines{"genset/state/live 233"});
}

TEST_CASE_METHOD(StatesRig, "a backlog message is the state as it was read, with QoS 1") {
    start_connected();
    broker.disconnect();
    poll(231);
    broker.connect();
    const auto published = broker.take("/live");
    REQUIRE(published.size() == 2);
    CHECK(published[1].payload == published[0].payload);
    CHECK(published[1].qos == 1);
    CHECK_FALSE(published[1].retain);
}

TEST_CASE_METHOD(StatesRig, "without a backlog only the latest state follows an outage") {
    mqtt.backlog = false;
    start_connected();
    broker.disconnect();
    poll_all({231, 232});
    broker.connect();
    CHECK(take("/live") == Lines{"genset/state/live 232"});
}

TEST_CASE_METHOD(StatesRig, "the first state is spooled only if the first attempt fails") {
    start_destination();
    Lines expected{"genset/state/live 230"};
    if (GENERATE(false, true)) {
        broker.disconnect();
        expected.emplace_back("genset/backlog/live 230");
    }
    broker.connect();
    CHECK(take("/live") == expected);
}

TEST_CASE_METHOD(StatesRig, "a backlog does not delay live states or events") {
    mqtt.qos = GENERATE(0, 1);
    start_connected();
    broker.disconnect();
    for (std::uint16_t volts = 100; volts < 140; ++volts) {
        poll(volts);
    }
    broker.react("/backlog/", Reaction::hold);
    broker.connect();
    CHECK(take("/backlog/").size() == 14);
    broker.take();

    poll(240);
    CHECK(take() == Lines{"genset/state/live 240"});
    genset.registers[alarm_bits] = 1;
    run_for(1s);
    CHECK(take("/event") == Lines{"genset/event A1"});
    broker.report(0);
    CHECK(take("/backlog/") == Lines{"genset/backlog/live 114"});
}

TEST_CASE_METHOD(StatesRig, "a slow connection gets the newest state, and the skipped ones later") {
    mqtt.qos = 1;
    start_connected();
    broker.disconnect();
    broker.connect({.receive_maximum = 1});
    broker.take();
    broker.react("/state/", Reaction::hold);
    poll_all({231, 232, 233, 234});
    CHECK(take() == Lines{"genset/state/live 231"});
    broker.report(0);
    CHECK(take() == Lines{"genset/state/live 234"});
    broker.report(1);
    run_for(4s);
    CHECK(take() == Lines{"genset/backlog/live 232", "genset/backlog/live 233"});
}

TEST_CASE_METHOD(StatesRig, "the states since the broker's last answer go to the backlog") {
    mqtt.qos = GENERATE(0, 1);
    mqtt.access = GENERATE(Access::read, Access::operate);
    start_connected();
    poll_all({231, 231});
    broker.react("/state/", Reaction::hold);
    poll_all({232, 233, 234});
    broker.take();
    broker.reconnect();
    Lines backlog = take("/backlog/");
    std::ranges::sort(backlog);
    CHECK(backlog ==
          Lines{"genset/backlog/live 232", "genset/backlog/live 233", "genset/backlog/live 234"});
}

TEST_CASE_METHOD(StatesRig, "a broker that cannot command gets no probe while nothing is sent") {
    mqtt.access = Access::read;
    start_connected();
    const int before = broker.probes;
    run_for(1min);
    CHECK(broker.probes == before);
}

TEST_CASE_METHOD(StatesRig, "a broker's rate limit slows the backlog down, and loses nothing") {
    const Reaction beyond_limit = GENERATE(Reaction::defer, Reaction::drop);
    mqtt.home_assistant = true;
    std::vector<store::SpooledState> states;
    for (int number = 0; number < 912; ++number) {
        states.push_back({0, "genset", "live", std::to_string(number)});
    }
    store->spool("mqtt", states);
    std::map<std::int64_t, int> in_second;
    std::set<std::string> accepted;
    broker.decide = [&](const mqtt::Message& message) {
        if (++in_second[time.elapsed() / 1s] > 100) {
            return beyond_limit;
        }
        accepted.insert(message.topic.ends_with("backlog/live") ? message.payload : "other");
        return Reaction::acknowledge;
    };
    start_destination();
    for (int second = 0; second < 40; ++second) {
        if (!broker.connected) {
            broker.connect();
        }
        run_for(1s);
    }
    CHECK(std::ranges::all_of(states,
                              [&](const auto& state) { return accepted.contains(state.json); }));
    CHECK(spooled() == 0);
    CHECK(store->statistics().dropped_states == 0);
    CHECK(broker.reconnects <= 1);
    broker.decide = nullptr;
}

TEST_CASE_METHOD(StatesRig, "the broker's highest QoS and its lack of retain are obeyed") {
    mqtt.qos = 2;
    const int highest = GENERATE(0, 1);
    start_destination();
    broker.connect({.qos = highest, .retain = false});
    poll(231);
    const auto published = broker.take();
    CHECK(published.size() > 5);
    CHECK(std::ranges::all_of(published, [&](const mqtt::Message& message) {
        return message.qos == highest && !message.retain;
    }));
    CHECK(store->outbox("mqtt", 0, 10).get().empty());
}

TEST_CASE_METHOD(StatesRig, "a broker that closes the connection at QoS 2 gets QoS 1") {
    mqtt.qos = 2;
    broker.decide = [](const mqtt::Message& message) {
        return message.qos == 2 ? Reaction::disconnect : Reaction::acknowledge;
    };
    start_destination();
    for (int attempt = 0; attempt < 3; ++attempt) {
        broker.connect();
    }
    broker.take();
    poll(231);
    CHECK(broker.connected);
    CHECK(take("state/live") == Lines{"genset/state/live 231"});
}

TEST_CASE_METHOD(StatesRig, "a backlog that is cut off continues after the last acknowledgement") {
    start_connected();
    broker.disconnect();
    poll_all({231, 232, 233});
    broker.react("/backlog/", Reaction::hold);
    broker.connect();
    broker.report(0);
    broker.report(2);
    broker.take();
    broker.react("/backlog/", Reaction::acknowledge);
    broker.reconnect();
    CHECK(take("/backlog/") == Lines{"genset/backlog/live 232", "genset/backlog/live 233"});
    CHECK(spooled() == 0);
}

TEST_CASE_METHOD(StatesRig, "a backlog that the broker does not take stays in the spool") {
    start_connected();
    broker.disconnect();
    poll_all({231, 232});
    broker.react("/backlog/", GENERATE(Reaction::refuse, Reaction::disconnect));
    for (int attempt = 1; attempt <= 4 && !broker.connected; ++attempt) {
        broker.connect();
    }
    CHECK(broker.connected);
    CHECK(spooled() == 2);
    broker.take();
    broker.react("/backlog/", Reaction::acknowledge);
    run_for(2min);
    CHECK(take("/backlog/") == Lines{"genset/backlog/live 231", "genset/backlog/live 232"});
    CHECK(store->statistics().dropped_states == 0);
}

TEST_CASE_METHOD(StatesRig, "the backlog waits for the clock, and gets its true times") {
    time.clock.wall_offset = -VirtualClock::wall_start.time_since_epoch();
    start_connected();
    broker.disconnect();
    poll(231);
    broker.connect();
    run_for(10s);
    CHECK(take("/backlog/").empty());
    time.clock.wall_offset = {};
    run_for(1s);
    const auto backlog = broker.take("/backlog/");
    REQUIRE(backlog.size() == 1);
    CHECK(Json::parse(backlog[0].payload)["time"] == "2026-01-01T00:00:01.020Z");
}

TEST_CASE_METHOD(StatesRig, "states that wait at a restart are published after it") {
    start_connected();
    broker.disconnect();
    poll_all({231, 232});
    stop_destination();
    stop();
    store.reopen();
    start_destination();
    broker.connect();
    CHECK(take("/backlog/") == Lines{"genset/backlog/live 231", "genset/backlog/live 232"});
}

TEST_CASE_METHOD(StatesRig, "on_change compares with the last published value") {
    mqtt.on_change->deadbands["voltage"] = {.amount = 2};
    start_connected();
    poll_all({231, 232, 233, 234, 231, 230});
    CHECK(take() == Lines{"genset/state/live 233", "genset/state/live 230"});
}

TEST_CASE_METHOD(StatesRig, "on_change publishes once in each heartbeat interval") {
    mqtt.on_change = {.heartbeat = 10s, .deadbands = {{"voltage", {.amount = 2}}}};
    start_connected();
    poll(240);
    CHECK(take("/live") == Lines{"genset/state/live 240"});
    genset.registers[voltage] = 241;
    for (int beat = 0; beat < 2; ++beat) {
        run_for(9s);
        CHECK(take("/live").empty());
        run_for(1s);
        CHECK(take("/live") == Lines{"genset/state/live 241"});
    }
}

TEST_CASE_METHOD(StatesRig, "the backlog holds only the states that passed on_change") {
    mqtt.on_change->deadbands["voltage"] = {.amount = 2};
    start_connected();
    broker.disconnect();
    poll_all({231, 240, 241});
    broker.connect();
    CHECK(take("/live") == Lines{"genset/state/live 241", "genset/backlog/live 240"});
}

TEST_CASE_METHOD(DestinationRig, "while the uplink lags, states wait for their acknowledgement") {
    start_connected();
    broker.freeze();
    run_for(5s);
    CHECK(broker.take("/live").back().qos == 1);
    broker.thaw();
    run_for(58s);
    CHECK(broker.take("/live").back().qos == 1);
    run_for(2s);
    CHECK(broker.take("/live").back().qos == 0);
}

} // namespace busbar::test
