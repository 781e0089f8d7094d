#include "mqtt/destination_rig.hpp"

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

    std::size_t spooled() { return store->spooled(0, 1000).get().size(); }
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

TEST_CASE_METHOD(StatesRig, "a state that is lost on its way goes to the backlog with QoS 1 only") {
    mqtt.qos = GENERATE(0, 1);
    start_connected();
    broker.react("/state/", Reaction::hold);
    poll(231);
    broker.take();
    broker.reconnect();
    CHECK(take("/backlog/") == (mqtt.qos == 1 ? Lines{"genset/backlog/live 231"} : Lines{}));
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

TEST_CASE_METHOD(StatesRig, "states that the broker refuses are dropped and counted") {
    start_connected();
    broker.disconnect();
    poll_all({231, 232});
    broker.react("/backlog/", Reaction::refuse);
    broker.connect();
    CHECK(spooled() == 0);
    CHECK(store->statistics().dropped_states == 2);
}

TEST_CASE_METHOD(StatesRig, "a backlog that makes the broker disconnect waits for 2 minutes") {
    start_connected();
    broker.disconnect();
    poll_all({231, 232});
    broker.react("/backlog/", Reaction::disconnect);
    for (int attempt = 1; attempt <= 4; ++attempt) {
        broker.connect();
    }
    CHECK(take("/backlog/") == Lines(3, "genset/backlog/live 231"));
    broker.react("/backlog/", Reaction::acknowledge);
    run_for(119s);
    CHECK(take("/backlog/").empty());
    run_for(1s);
    CHECK(take("/backlog/") == Lines{"genset/backlog/live 231", "genset/backlog/live 232"});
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

} // namespace busbar::test
