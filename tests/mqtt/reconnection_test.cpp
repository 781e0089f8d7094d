#include "mqtt/retaining_rig.hpp"

namespace busbar::test {
namespace {

struct ReconnectionRig : RetainingRig {
    static constexpr const char* discovery = "homeassistant/device/busbar_plant_genset_5/config";

    ReconnectionRig() {
        mqtt.home_assistant = true;
        settings.devices.at(0).access = Access::operate;
        restart_destination();
    }

    /// Which of the genset's large messages have been published.
    std::string large_messages() {
        const bool info = !broker.take("genset/info").empty();
        return std::string(info ? "info " : "") + (broker.take(discovery).empty() ? "" : "config");
    }

    bool has_start_button() {
        return !Json::parse(retained.at(discovery))["components"]["do-start"].is_null();
    }

    void react_to_discovery(Reaction reaction) {
        react = [reaction](const mqtt::Message& message) {
            return message.topic == discovery ? reaction : Reaction::acknowledge;
        };
    }
};

} // namespace

TEST_CASE_METHOD(ReconnectionRig, "a broker that kept info and discovery does not get them again") {
    CHECK(large_messages() == "info config");
    reconnect();
    CHECK(take("genset") == Lines{"genset/status online", "genset/state/live 230",
                                  "genset/state/status []", "genset/state/panel 0"});
    shut_down();
    restart_destination();
    CHECK(large_messages().empty());
}

TEST_CASE_METHOD(ReconnectionRig, "a broker without a valid marker gets info and discovery") {
    retained["busbar/plant/genset/marker/digest"] = GENERATE("", "void", "0 0", "x y", "1 2 3");
    reconnect();
    CHECK(large_messages() == "info config");
    reconnect();
    CHECK(large_messages().empty());
}

TEST_CASE_METHOD(ReconnectionRig, "a broker with older data gets what has changed since") {
    const Retained older = retained;
    mqtt.access = Access::read;
    restart_destination();
    retained = older;
    reconnect();
    CHECK(large_messages() == "config");
    CHECK_FALSE(has_start_button());
}

TEST_CASE_METHOD(ReconnectionRig, "a change that is cut short leaves no marker of the old config") {
    react = [](const mqtt::Message& message) {
        const bool is_new_marker = message.topic.ends_with("/digest") && message.payload != "void";
        return is_new_marker ? Reaction::disconnect : Reaction::acknowledge;
    };
    mqtt.access = Access::read;
    restart_destination();
    REQUIRE_FALSE(has_start_button());
    react_to_discovery(Reaction::acknowledge);
    mqtt.access = Access::operate;
    restart_destination();
    CHECK(has_start_button());
}

TEST_CASE_METHOD(ReconnectionRig, "no marker stands for a message that the broker did not take") {
    retained.clear();
    react_to_discovery(GENERATE(Reaction::refuse, Reaction::defer, Reaction::disconnect));
    reconnect();
    react_to_discovery(Reaction::acknowledge);
    restart_destination();
    CHECK(retained.contains(discovery));
}

TEST_CASE_METHOD(ReconnectionRig, "a cleared discovery is restored across a lost connection") {
    retained.erase(discovery);
    react_to_discovery(Reaction::disconnect);
    broker.deliver({.topic = discovery});
    react_to_discovery(Reaction::acknowledge);
    reconnect();
    CHECK(retained.contains(discovery));
}

TEST_CASE_METHOD(ReconnectionRig, "discovery returns after it was turned off, or has moved") {
    mqtt.home_assistant = false;
    restart_destination();
    CHECK_FALSE(retained.contains(discovery));
    mqtt.home_assistant = true;
    restart_destination();
    CHECK(retained.contains(discovery));
    mqtt.discovery_prefix = "other";
    restart_destination();
    CHECK(retained.contains("other/device/busbar_plant_genset_5/config"));
}

TEST_CASE_METHOD(ReconnectionRig, "a broker that refuses markers gets nothing else twice") {
    retained.clear();
    react = [](const mqtt::Message& message) {
        return message.topic.ends_with("/digest") ? Reaction::refuse : Reaction::acknowledge;
    };
    reconnect();
    CHECK(large_messages() == "info config");
    run_for(std::chrono::minutes(5));
    CHECK(large_messages().empty());
}

} // namespace busbar::test
