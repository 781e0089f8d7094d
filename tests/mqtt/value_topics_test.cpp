#include "mqtt/formats/busbar/value_publisher.hpp"
#include "mqtt/retaining_rig.hpp"

namespace busbar::test {
namespace {

using namespace std::chrono_literals;

struct ValueTopicsRig : RetainingRig {
    ValueTopicsRig() { mqtt.values = true; }

    /// `voltage 230` for each value that the broker retains.
    Lines retained_values() const {
        const std::string parent = "busbar/plant/genset/value/";
        Lines lines;
        for (const auto& [topic, payload] : retained) {
            if (topic.starts_with(parent)) {
                lines.push_back(topic.substr(parent.size()) + ' ' + payload);
            }
        }
        return lines;
    }
};

} // namespace

TEST_CASE("a bare value has no quotes or brackets, and is never empty") {
    CHECK(mqtt::bare_text(Decimal(2301, -1)) == "230.1");
    CHECK(mqtt::bare_text(true) == "true");
    CHECK(mqtt::bare_text("auto") == "auto");
    CHECK(mqtt::bare_text(Value::List{"A03", "UA1"}) == "A03,UA1");
    CHECK(mqtt::bare_text(Value()) == "null");
    CHECK(mqtt::bare_text(Value::List()) == "none");
    CHECK(mqtt::bare_text("") == "none");
}

TEST_CASE_METHOD(ValueTopicsRig, "a value is published when it changes, and is null if unknown") {
    restart_destination();
    CHECK(retained_values() == Lines{"alarms none", "mode 0", "voltage 230"});
    broker.take();
    poll(230);
    poll(231);
    poll(231);
    CHECK(take("/value/") == Lines{"genset/value/voltage 231"});
    genset.powered = false;
    run_for(10s);
    CHECK(retained_values() == Lines{"alarms null", "mode null", "voltage null"});
}

TEST_CASE_METHOD(ValueTopicsRig, "values obey every, and a change of an alarm does not wait") {
    mqtt.every = 1min;
    restart_destination();
    broker.take();
    genset.registers[alarm_bits] = 0b101;
    poll(231);
    poll(232);
    CHECK(take("/value/") == Lines{"genset/value/alarms A1,A3"});
    run_for(1min);
    CHECK(take("/value/") == Lines{"genset/value/voltage 232"});
}

TEST_CASE_METHOD(ValueTopicsRig, "values obey the deadbands") {
    mqtt.on_change = delivery::OnChange{.heartbeat = 1h, .deadbands = {{"voltage", {5}}}};
    restart_destination();
    broker.take();
    poll(235);
    poll(236);
    CHECK(take("/value/") == Lines{"genset/value/voltage 236"});
}

TEST_CASE_METHOD(ValueTopicsRig, "the topics of values that are no longer published are deleted") {
    restart_destination();
    mqtt.selection.points = {"volt*"};
    restart_destination();
    CHECK(retained_values() == Lines{"voltage 230"});
    if (GENERATE(false, true)) {
        mqtt.values = false;
    } else {
        mqtt.selection.devices = {"other"};
    }
    restart_destination();
    CHECK(retained_values().empty());
    CHECK_FALSE(retained.contains("busbar/plant/genset/marker/serial"));
}

TEST_CASE_METHOD(ValueTopicsRig, "a reconnection repeats only the values that the broker lacks") {
    restart_destination();
    reconnect();
    CHECK(take("/value/").empty());

    const Retained older = retained;
    poll(231);
    run_for(5s);
    retained = older;
    reconnect();
    CHECK(take("/value/") == Lines{"genset/value/voltage 231"});

    retained.clear();
    broker.disconnect();
    poll(232);
    connect();
    CHECK(take("/value/") ==
          Lines{"genset/value/voltage 232", "genset/value/alarms none", "genset/value/mode 0"});
}

TEST_CASE_METHOD(ValueTopicsRig, "with every, a reconnection sends no number early") {
    mqtt.every = 1min;
    restart_destination();
    broker.disconnect();
    genset.registers[alarm_bits] = 1;
    poll(231);
    broker.take();
    connect();
    CHECK(take("/value/") == Lines{"genset/value/alarms A1"});
    run_for(1min);
    CHECK(take("/value/") == Lines{"genset/value/voltage 231"});
}

TEST_CASE_METHOD(ValueTopicsRig, "the marker of an earlier run stands for no value") {
    restart_destination();
    const Retained older = retained;
    genset.registers[alarm_bits] = 1;
    poll(231);
    restart_destination();
    retained = older;
    reconnect();
    CHECK(retained_values() == Lines{"alarms A1", "mode 0", "voltage 231"});
}

TEST_CASE_METHOD(ValueTopicsRig, "a value that the broker did not take is sent again") {
    mqtt.qos = 1;
    restart_destination();
    const Reaction reaction = GENERATE(Reaction::defer, Reaction::refuse);
    react = [reaction](const mqtt::Message& message) {
        return message.topic.ends_with("value/voltage") ? reaction : Reaction::acknowledge;
    };
    poll(231);
    REQUIRE(retained_values().back() == "voltage 230");
    react = [](const mqtt::Message&) { return Reaction::acknowledge; };
    run_for(3min);
    CHECK(retained_values().back() == "voltage 231");
}

} // namespace busbar::test
