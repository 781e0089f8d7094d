#include "mqtt/formats/busbar/request_payload.hpp"

#include "service/api.hpp"
#include "support/text.hpp"

namespace busbar::mqtt {
namespace {

constexpr std::size_t max_id_bytes = 200;
constexpr std::size_t max_correlation_bytes = 1024;

void take_id(RequestPayload& payload) {
    const Json id = payload.arguments["id"];
    payload.arguments.erase("id");
    const bool usable = id.is_null() || id.is_number() || (id.is_text() && !id.text().empty());
    if (!usable || id.dump().size() > max_id_bytes) {
        throw Error(ErrorCode::bad_argument, "'id' must be a short text or a number");
    }
    payload.reply_to.id = id;
}

void read_content(const ReceivedMessage& message, RequestPayload& payload) {
    if (message.too_large) {
        throw Error(ErrorCode::too_large, "the payload is larger than 1 MB");
    }
    const auto content = text::trim(message.payload);
    if (content.empty()) {
        throw Error(ErrorCode::malformed,
                    "the payload is empty: send {} if there are no arguments");
    }
    if (!content.starts_with('{')) {
        payload.bare_value = text::repair_utf8(content);
        return;
    }
    payload.arguments = Json::parse(content);
    take_id(payload);
    payload.expires = service::take_expiry(payload.arguments);
}

std::optional<Error> reason_to_refuse(const ReceivedMessage& message, const ReplyTo& reply_to) {
    if (auto error = reason_not_to_act(message, !reply_to.id.is_null())) {
        return error;
    }
    if (message.response_topic != reply_to.response_topic ||
        message.correlation != reply_to.correlation) {
        return Error(ErrorCode::bad_argument,
                     "the response topic is a command, state or discovery topic, or is not a "
                     "plain topic, or the correlation data is over 1 KB");
    }
    return std::nullopt;
}

Json error_json(const Error& error) {
    return Json::object({{"code", to_string(error.code())}, {"message", error.what()}});
}

} // namespace

Json to_json(const ReplyTo& reply_to) {
    const std::vector<std::uint8_t> bytes(reply_to.correlation.begin(), reply_to.correlation.end());
    return Json::object({{"id", reply_to.id},
                         {"response_topic", reply_to.response_topic},
                         {"correlation", Json::Array(bytes.begin(), bytes.end())},
                         {"reveal", reply_to.reveal}});
}

ReplyTo reply_to_from_json(const Json& json) {
    ReplyTo reply_to{.id = json["id"],
                     .response_topic = json["response_topic"].text(),
                     .reveal = json["reveal"].boolean()};
    for (const Json& byte : json["correlation"].items()) {
        reply_to.correlation += static_cast<char>(byte.integer());
    }
    return reply_to;
}

std::vector<Message> reply_messages(std::string topic, const ReplyTo& reply_to,
                                    std::string payload) {
    std::vector<Message> messages;
    messages.push_back({.topic = std::move(topic),
                        .payload = std::move(payload),
                        .correlation = reply_to.correlation});
    if (!reply_to.response_topic.empty() && reply_to.response_topic != messages.front().topic) {
        auto copy = messages.front();
        copy.topic = reply_to.response_topic;
        if (reply_to.response_topic_only) {
            messages.clear();
        }
        messages.push_back(std::move(copy));
    }
    return messages;
}

std::vector<Audience> audiences(const std::string& topic, const ReplyTo& reply_to, bool secret) {
    const bool has_response_topic = !reply_to.response_topic.empty();
    if (!secret || (reply_to.reveal && !has_response_topic)) {
        return {{reply_to}};
    }
    std::vector<Audience> all;
    if (has_response_topic) {
        all.push_back({reply_to});
        all.back().reply_to.response_topic_only = true;
    }
    if (reply_to.response_topic != topic) {
        all.push_back({{.id = reply_to.id, .correlation = reply_to.correlation}, true});
    }
    return all;
}

RequestPayload read_payload(const ReceivedMessage& message, const Topics& topics) {
    RequestPayload payload;
    if (topics.may_respond_on(message.response_topic)) {
        payload.reply_to.response_topic = message.response_topic;
    }
    if (message.correlation.size() <= max_correlation_bytes) {
        payload.reply_to.correlation = message.correlation;
    }
    try {
        read_content(message, payload);
    } catch (const Error& error) {
        payload.refusal = error;
    }
    if (auto error = reason_to_refuse(message, payload.reply_to)) {
        payload.refusal = std::move(error);
    }
    return payload;
}

void require_valid(const RequestPayload& payload, Timestamp now) {
    if (payload.refusal) {
        throw Error(*payload.refusal);
    }
    if (payload.expires && *payload.expires < now) {
        throw Error(ErrorCode::expired, "the request has expired");
    }
}

Json reply_json(const std::string& request, const ReplyTo& reply_to, const Json& result,
                const std::optional<Error>& error) {
    return Json::object({{"request", request},
                         {"request_id", reply_to.id},
                         {"result", result},
                         {"error", error ? error_json(*error) : Json()}});
}

Json as_too_large_error(Json reply) {
    const Error too_large(ErrorCode::too_large, "the reply is larger than the broker allows");
    reply.set("result", Json()).set("error", error_json(too_large));
    return reply;
}

} // namespace busbar::mqtt
