#include "mqtt/formats/thingsboard/messages.hpp"

#include "model/json_writer.hpp"
#include "model/value.hpp"
#include "support/text.hpp"

namespace busbar::mqtt::thingsboard {
namespace {

Outgoing outgoing(const char* topic, const Json& payload, std::size_t data_points = 0) {
    return {.message = {.topic = topic, .payload = payload.dump()}, .data_points = data_points};
}

/// `members` is JSON text, and holds `count` values.
Outgoing telemetry(const std::string& device, Timestamp time, std::string_view members,
                   std::size_t count) {
    JsonWriter sample;
    sample.begin_object().member("ts", time.time_since_epoch().count());
    sample.key("values").begin_object().raw(members).end_object().end_object();
    if (device.empty()) {
        return {.message = {.topic = "v1/devices/me/telemetry", .payload = sample.take()},
                .data_points = count,
                .of_gateway = true};
    }
    JsonWriter payload;
    payload.begin_object().key(device).begin_array().raw(sample.take()).end_array().end_object();
    return {.message = {.topic = "v1/gateway/telemetry", .payload = payload.take()},
            .data_points = count};
}

} // namespace

Outgoing connect_message(const std::string& device, const std::string& model) {
    Json payload = Json::object({{"device", device}});
    if (!model.empty()) {
        payload.add("type", model);
    }
    return outgoing("v1/gateway/connect", payload);
}

Outgoing disconnect_message(const std::string& device) {
    return outgoing("v1/gateway/disconnect", Json::object({{"device", device}}));
}

Outgoing attributes_message(const std::string& device, const Json& attributes) {
    return outgoing("v1/gateway/attributes", Json::object({{device, attributes}}),
                    attributes.members().size());
}

std::vector<Outgoing> telemetry_messages(const std::string& device, Timestamp time,
                                         const Json& values, MessageLimits limits) {
    const std::size_t envelope_bytes = telemetry(device, time, "", 0).message.payload.size();
    std::vector<Outgoing> messages;
    JsonWriter members;
    std::size_t count = 0;
    std::size_t bytes = envelope_bytes;
    const auto finish_message = [&] {
        if (count > 0) {
            messages.push_back(telemetry(device, time, std::exchange(members, {}).take(), count));
        }
        count = 0;
        bytes = envelope_bytes;
    };
    for (const auto& [point, value] : values.members()) {
        if (value.is_null()) {
            continue;
        }
        const Json flat =
            value.is_array() ? Json(text::join(Value::from_json(value).items(), ",")) : value;
        const std::string member = JsonWriter().member(point, flat).take();
        if (count == limits.data_points || bytes + member.size() > limits.bytes) {
            finish_message();
        }
        members.raw(member);
        ++count;
        bytes += member.size() + 1; // With its comma.
    }
    finish_message();
    return messages;
}

Outgoing event_message(const std::string& device, Timestamp time, const Event& event,
                       MessageLimits limits) {
    const auto message_with = [&](const Json& json) {
        return telemetry(device, time, JsonWriter().member("event", json).take(), 1);
    };
    Json json = to_json(event);
    Outgoing whole = message_with(json);
    // Only the arguments in an audit record can be large.
    const bool shorten =
        whole.message.payload.size() > limits.bytes && json["arguments"].is_object();
    return shorten ? message_with(json.set("arguments", Json())) : whole;
}

Outgoing reply_message(const std::string& device, const Json& rpc_id, const Job& job,
                       MessageLimits limits) {
    const auto message_with = [&](const Json& data) {
        return outgoing(rpc_topic,
                        Json::object({{"device", device}, {"id", rpc_id}, {"data", data}}));
    };
    Json data = to_json(job);
    Outgoing whole = message_with(data);
    if (whole.message.payload.size() <= limits.bytes) {
        return whole;
    }
    data.set("result", Json())
        .add("result_error", "the result is larger than ThingsBoard allows: get it over REST");
    return message_with(data);
}

} // namespace busbar::mqtt::thingsboard
