#include "mqtt/thingsboard_rig.hpp"

namespace busbar::test {

ThingsBoardRig::ThingsBoardRig() {
    mqtt.format = mqtt::FormatKind::thingsboard;
    mqtt.access = Access::operate;
    broker.decide = [this](const mqtt::Message& message) {
        const Reaction reaction = decide ? decide(message) : Reaction::acknowledge;
        if (reaction == Reaction::acknowledge) {
            receive(message);
        }
        return reaction;
    };
}

ThingsBoardRig::~ThingsBoardRig() {
    broker.decide = nullptr;
}

void ThingsBoardRig::connect() {
    sessions.clear();
    broker.connect();
    if (!limits.empty()) {
        broker.deliver({.topic = "v1/devices/me/rpc/response/1", .payload = limits});
    }
    run_for(std::chrono::milliseconds(300));
}

void ThingsBoardRig::start_and_connect() {
    start_destination();
    connect();
}

Lines ThingsBoardRig::history(const std::string& key, const std::string& device) {
    Lines lines;
    for (const auto& [ts, value] : stored[device][key]) {
        lines.push_back(value.dump());
    }
    return lines;
}

Lines ThingsBoardRig::payloads(const std::string& topic_part) {
    Lines lines;
    for (const auto& message : broker.take(topic_part)) {
        lines.push_back(message.payload);
    }
    return lines;
}

std::size_t ThingsBoardRig::keep(const std::string& device, const Json& sample) {
    for (const auto& [key, value] : sample["values"].members()) {
        stored[device][key][sample["ts"].integer()] = value;
    }
    return sample["values"].members().size();
}

void ThingsBoardRig::receive(const mqtt::Message& message) {
    CHECK(message.qos == 1);
    CHECK_FALSE(message.retain);
    const Json json = Json::parse(message.payload);
    if (message.topic == "v1/devices/me/telemetry") {
        keep("", json);
    }
    if (!message.topic.starts_with("v1/gateway/")) {
        return;
    }
    const bool is_named = json["device"].is_text();
    const std::string device = is_named ? json["device"].text() : json.members().at(0).key;
    std::size_t data_points = 0;
    if (message.topic == "v1/gateway/telemetry") {
        data_points = keep(device, json[device].items().at(0));
    } else if (message.topic == "v1/gateway/attributes") {
        data_points = json[device].members().size();
    }
    arrivals.push_back({time.elapsed(), data_points});
    if (message.topic == "v1/gateway/disconnect") {
        sessions.erase(device);
    } else {
        sessions.insert(device);
        types.try_emplace(device, json["type"].is_text() ? json["type"].text() : "default");
    }
}

} // namespace busbar::test
