#include "mqtt/destination_rig.hpp"

namespace busbar::test {
namespace {

using namespace std::chrono_literals;

const std::string genset_discovery = "homeassistant/device/busbar_plant_genset_5/config";
const std::string bridge_discovery = "homeassistant/device/busbar_plant_bridge/config";

Lines filters_of(const mqtt::ConnectOptions& options) {
    Lines filters;
    for (const auto& subscription : options.subscriptions) {
        filters.push_back(subscription.filter + (subscription.retain_as_published ? " flag" : ""));
    }
    return filters;
}

} // namespace

TEST_CASE_METHOD(DestinationRig, "the format gives the will and the subscriptions") {
    mqtt.home_assistant = GENERATE(false, true);
    start_destination();
    CHECK(broker.options.settings.client_id == "busbar-plant");
    const mqtt::Message& will = broker.options.will;
    CHECK(will.topic == "busbar/plant/status");
    CHECK(will.payload == "offline");
    CHECK(will.qos == 1);
    CHECK(will.retain);
    Lines expected{"busbar/plant/+/marker/+",         "busbar/plant/+/command/+ flag",
                   "busbar/plant/+/command/+/+ flag", "busbar/plant/+/request/+ flag",
                   "busbar/plant/request/+ flag",     "busbar/plant/status"};
    if (mqtt.home_assistant) {
        expected.emplace_back("homeassistant/status");
        expected.emplace_back("homeassistant/device/+/config");
    }
    CHECK(filters_of(broker.options) == expected);
}

TEST_CASE_METHOD(DestinationRig, "a broker that has kept nothing gets everything again") {
    mqtt.home_assistant = true;
    start_connected();
    broker.reconnect();
    CHECK(take("/marker/").size() == 1);
    CHECK(take() == Lines{"status online", "genset/status online", "genset/state/live 230",
                          "genset/state/status []", "genset/state/panel 0", "health {…}",
                          "info {…}", bridge_discovery + " {…}", "genset/info test_genset",
                          genset_discovery + " {…}"});
}

TEST_CASE_METHOD(DestinationRig, "a device's status follows the device, and repeats no info") {
    start_connected();
    genset.powered = false;
    run_for(10s);
    CHECK(take("genset/status") == Lines{"genset/status offline"});
    genset.powered = true;
    run_for(1min);
    CHECK(take("genset/status") == Lines{"genset/status online"});
    CHECK(take("/info").empty());
}

TEST_CASE_METHOD(DestinationRig, "a device that is still connecting has no status and no info") {
    genset.powered = false;
    start_destination();
    broker.connect();
    CHECK(take() == Lines{"status online", "health {…}", "info {…}"});
}

TEST_CASE_METHOD(DestinationRig, "the late will of an earlier connection is corrected") {
    start_connected();
    broker.deliver({.topic = "busbar/plant/status", .payload = "offline", .retained = true});
    broker.deliver({.topic = "busbar/plant/status", .payload = "online"});
    CHECK(take().empty());
    broker.deliver({.topic = "busbar/plant/status", .payload = "offline"});
    CHECK(take() == Lines{"status online"});
}

TEST_CASE_METHOD(DestinationRig, "Home Assistant's start repeats the states and the discovery") {
    mqtt.home_assistant = true;
    start_connected();
    broker.deliver({.topic = "homeassistant/status", .payload = "online", .retained = true});
    broker.deliver({.topic = "homeassistant/status", .payload = "offline"});
    CHECK(take().empty());
    broker.deliver({.topic = "homeassistant/status", .payload = "online"});
    CHECK(take() == Lines{"genset/state/live 230", "genset/state/status []", "genset/state/panel 0",
                          bridge_discovery + " {…}", genset_discovery + " {…}"});
}

TEST_CASE_METHOD(DestinationRig, "a device's note lists its retained topics and its components") {
    mqtt.home_assistant = true;
    mqtt.access = Access::read;
    start_connected();
    CHECK(store->note("genset", "mqtt:busbar/plant").get() == Json::parse(R"({
        "topics": ["busbar/plant/genset/marker/digest",
                   "homeassistant/device/busbar_plant_genset_5/config",
                   "busbar/plant/genset/status", "busbar/plant/genset/info",
                   "busbar/plant/genset/state/live", "busbar/plant/genset/state/status",
                   "busbar/plant/genset/state/panel"],
        "components": {"event-alarm": "event", "event-change": "event",
                       "voltage": "sensor", "alarms": "sensor",
                       "mode": "sensor"}})"));
}

TEST_CASE_METHOD(DestinationRig, "a removed device's topics are deleted until that succeeds") {
    const Json note = Json::parse(R"({"topics": ["busbar/plant/old/status",
                                                 "busbar/plant/old/info"], "components": {}})");
    store->commit(
        {.notes = {{"old", "mqtt:busbar/plant", note}, {"old", "mqtt:busbar/original", note}}});
    const Lines deletions{"old/status (empty)", "old/info (empty)"};
    broker.react("/old/info", Reaction::hold);
    start_destination();
    broker.connect();
    CHECK(take("/old/") == deletions);
    broker.reconnect();
    CHECK(take("/old/") == deletions);
    broker.report(1);
    broker.reconnect();
    CHECK(take("/old/").empty());
    CHECK(store->note("old", "mqtt:busbar/plant").get().is_null());
    CHECK(store->note("old", "mqtt:busbar/original").get() == note);
}

TEST_CASE_METHOD(DestinationRig, "a component is removed once, and a cleared topic is restored") {
    mqtt.home_assistant = true;
    start_connected();
    stop_destination();

    const auto start_buttons = [this] {
        Lines buttons;
        for (const auto& message : broker.take(genset_discovery)) {
            buttons.push_back(Json::parse(message.payload)["components"]["do-start"].dump());
        }
        return buttons;
    };
    mqtt.access = Access::read;
    start_destination();
    broker.connect();
    CHECK(start_buttons() == Lines{R"({"platform":"button"})", "null"});
    broker.deliver({.topic = genset_discovery});
    CHECK(start_buttons() == Lines{"null"});
    broker.deliver({.topic = "homeassistant/device/other/config"});
    CHECK(take("homeassistant/").size() == 1); // The bridge's own, from the start.
    broker.reconnect();
    CHECK(start_buttons() == Lines{"null"});
}

TEST_CASE_METHOD(DestinationRig, "nothing is announced or withdrawn on a guess") {
    mqtt.home_assistant = true;
    add_meters(1);
    if (GENERATE(false, true)) {
        start_connected();
        shut_down();
        broker.take();
    }
    power_meters(false);
    start_destination();
    broker.connect();
    run_for(10s);
    CHECK(take("meter2/status") == Lines{"meter2/status offline"});
    CHECK(take("busbar_plant_meter2").empty());
    power_meters(true);
    run_for(10s);
    CHECK(take("busbar_plant_meter2").size() == 1);
}

TEST_CASE_METHOD(DestinationRig, "at a first start, an alarm follows its discovery by a second") {
    mqtt.home_assistant = true;
    genset.registers[alarm_bits] = 1;
    start_destination();
    broker.connect();
    CHECK(take(genset_discovery).size() == 1);
    CHECK(take("/event") == Lines{"genset/event online"});
    run_for(1s);
    CHECK(take("/event") == Lines{"genset/event A1"});
}

TEST_CASE_METHOD(DestinationRig, "Home Assistant's start repeats the alarms that still stand") {
    if (GENERATE(false, true)) {
        mqtt.selection.points = {"voltage"};
    }
    mqtt.home_assistant = true;
    start_connected();
    genset.registers[alarm_bits] = 0b111;
    run_for(2s);
    const auto raised = broker.take("/event");
    genset.registers[alarm_bits] = 0b101;
    run_for(2s);
    broker.take();
    broker.deliver({.topic = "homeassistant/status", .payload = "online"});
    CHECK(take(genset_discovery).size() == 1);
    CHECK(take("/event").empty());
    run_for(2s);
    const auto repeated = broker.take("/event");
    REQUIRE(repeated.size() == 2);
    CHECK(repeated[0].payload == raised.at(0).payload);
    CHECK(repeated[1].payload == raised.at(2).payload);
}

TEST_CASE_METHOD(DestinationRig, "status, info and discovery are sent again if they are deferred") {
    mqtt.home_assistant = true;
    broker.react("", Reaction::defer);
    start_destination();
    broker.connect();
    broker.take();
    broker.react("", Reaction::acknowledge);
    run_for(1min);
    for (const char* topic :
         {"plant/status", "genset/status", "genset/info", "state/panel", "genset_5/config"}) {
        CAPTURE(topic);
        CHECK_FALSE(take(topic).empty());
    }
}

TEST_CASE_METHOD(DestinationRig,
                 "messages beyond a packet limit that is not announced are set aside") {
    mqtt.home_assistant = true;
    mqtt.access = Access::configure;
    for (int unit_id = 2; unit_id < 10; ++unit_id) {
        add_device(std::string(100, 'x') + std::to_string(unit_id), unit_id);
    }
    broker.decide = [](const mqtt::Message& message) {
        return message.payload.size() > 4096 ? Reaction::disconnect : Reaction::acknowledge;
    };
    start_destination();
    int connections = 0;
    for (int second = 0; second < 50; ++second) {
        if (!broker.connected) {
            ++connections;
            broker.connect();
        }
        run_for(1s);
    }
    CHECK(connections == 4);
    broker.take();
    poll(231);
    CHECK(take("genset/state/live") == Lines{"genset/state/live 231"});
    CHECK(store->outbox("mqtt", 0, 10).get().empty());
}

TEST_CASE_METHOD(DestinationRig, "the discovery is deleted when Home Assistant is turned off") {
    mqtt.home_assistant = true;
    start_connected();
    stop_destination();
    mqtt.home_assistant = false;
    start_destination();
    broker.connect();
    broker.reconnect();
    CHECK(take("homeassistant/") ==
          Lines{bridge_discovery + " (empty)", genset_discovery + " (empty)"});
}

TEST_CASE_METHOD(DestinationRig, "a stop sends what waits, then offline, and then disconnects") {
    start_connected();
    const Event event{.device = "genset", .type = EventType::log};
    destination->on_event(store->commit({.events = {event}}).get().at(0));
    CHECK(stop_destination() == 0ms);
    CHECK(take() == Lines{"genset/event log", "status offline", "genset/status offline"});
    CHECK(broker.disconnected_cleanly);
    CHECK(store->outbox("mqtt", 0, 10).get().empty());
}

TEST_CASE_METHOD(DestinationRig, "a stop takes less than 2 s, whatever the broker does") {
    start_connected();
    broker.react("", Reaction::hold);
    broker.stop_hangs = true;
    const Event event{.device = "genset", .type = EventType::log};
    destination->on_event(store->commit({.events = {event}}).get().at(0));
    CHECK(stop_destination() == 1900ms);
    CHECK(take("plant/status") == Lines{"status offline"});
    CHECK(store->outbox("mqtt", 0, 10).get().size() == 1);
}

TEST_CASE_METHOD(DestinationRig, "two destinations keep their own topics and connections") {
    start_connected();
    ScriptedBroker second_broker(time);
    mqtt::Destination second(time.loop, {.prefix = "cloud", .backlog = false},
                             second_broker.make_client(), api(), *store);
    running->add_observer(second);
    second.start();
    second_broker.connect();
    second_broker.take();
    broker.disconnect();
    poll(231);
    CHECK(take().empty());
    CHECK(second_broker.take("cloud/plant/genset/state/live").size() == 1);
    running->remove_observer(second);
}

} // namespace busbar::test
