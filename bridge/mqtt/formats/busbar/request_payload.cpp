#include "mqtt/formats/busbar/request_payload.hpp"

#include <algorithm>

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
    if (message.retained) {
        return Error(ErrorCode::expired,
                     "a retained message is never run: publish it without the retain flag");
    }
    if (message.response_topic != reply_to.response_topic ||
        message.correlation != reply_to.correlation) {
        return Error(ErrorCode::bad_argument,
                     "the response topic is a command, state or discovery topic, or is not a "
                     "plain topic, or the correlation data is over 1 KB");
    }
    if (message.redelivered && reply_to.id.is_null()) {
        return Error(ErrorCode::expired,
                     "the broker sent this message again, and without an 'id' it might run twice");
    }
    return std::nullopt;
}

const ArgumentInfo& sole_argument(const CommandInfo& command) {
    const auto& all = command.arguments;
    if (all.size() == 1) {
        return all.front();
    }
    if (std::ranges::count(all, true, &ArgumentInfo::required) == 1) {
        return *std::ranges::find(all, true, &ArgumentInfo::required);
    }
    throw Error(ErrorCode::bad_argument,
                command.name + (all.empty() ? " has no arguments: send {}"
                                            : " takes its arguments as a JSON object"));
}

/// A value of the wrong type stays text, so that the command's own check refuses it.
Json typed_value(ArgumentType type, const std::string& value) {
    const auto word = text::lower(value);
    if (type == ArgumentType::boolean && (word == "true" || word == "on" || word == "1")) {
        return true;
    }
    if (type == ArgumentType::boolean && (word == "false" || word == "off" || word == "0")) {
        return false;
    }
    if (value.starts_with('"') || value.starts_with('[')) {
        return Json::parse(value);
    }
    const bool numeric =
        type == ArgumentType::integer || type == ArgumentType::number || type == ArgumentType::any;
    const auto number = numeric ? Decimal::parse(value) : std::nullopt;
    return number ? Json(*number) : Json(value);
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

Json bare_arguments(const CommandInfo& command, const std::string& value) {
    const auto& argument = sole_argument(command);
    return Json::object({{argument.name, typed_value(argument.type, value)}});
}

} // namespace busbar::mqtt
