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
    Lines expected{"busbar/plant/+/command/+ flag", "busbar/plant/+/request/+ flag",
                   "busbar/plant/status"};
    if (mqtt.home_assistant) {
        expected.emplace_back("homeassistant/status");
    }
    CHECK(filters_of(broker.options) == expected);
}

TEST_CASE_METHOD(DestinationRig, "each connection gets the status, states, info and discovery") {
    mqtt.home_assistant = true;
    start_connected();
    broker.reconnect();
    CHECK(take() == Lines{"status online", "genset/status online", "genset/state/live 230",
                          "genset/state/status []", "genset/state/panel 0",
                          bridge_discovery + " {…}", "genset/info test_genset",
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
    CHECK(take() == Lines{"status online"});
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
        "topics": ["homeassistant/device/busbar_plant_genset_5/config",
                   "busbar/plant/genset/status", "busbar/plant/genset/info",
                   "busbar/plant/genset/state/live", "busbar/plant/genset/state/status",
                   "busbar/plant/genset/state/panel"],
        "components": {"event-alarm": "event", "voltage": "sensor", "alarms": "sensor",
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

TEST_CASE_METHOD(DestinationRig, "a component is removed only when its device is online") {
    mqtt.home_assistant = true;
    start_connected();
    stop_destination();
    genset.powered = false;
    run_for(10s);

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
    CHECK(start_buttons() == Lines{"null"});
    genset.powered = true;
    run_for(1min);
    CHECK(start_buttons() == Lines{R"({"platform":"button"})", "null"});
    broker.reconnect();
    CHECK(start_buttons() == Lines{"null"});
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
    CHECK(store->outbox(0, 10).get().empty());
}

TEST_CASE_METHOD(DestinationRig, "a stop takes less than 2 s, whatever the broker does") {
    start_connected();
    broker.react("", Reaction::hold);
    broker.stop_hangs = true;
    const Event event{.device = "genset", .type = EventType::log};
    destination->on_event(store->commit({.events = {event}}).get().at(0));
    CHECK(stop_destination() == 1900ms);
    CHECK(take("plant/status") == Lines{"status offline"});
    CHECK(store->outbox(0, 10).get().size() == 1);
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
