#include <map>

#include "catalogue/catalogue.hpp"
#include "mqtt/formats/busbar/request_payload.hpp"
#include "mqtt/formats/sparkplug/command_metrics.hpp"
#include "mqtt/formats/thingsboard/rate_limit.hpp"
#include "mqtt/formats/thingsboard/rpc.hpp"
#include "rest/http/limits.hpp"
#include "rest/http/request_head.hpp"
#include "support/text.hpp"
#include "targets.hpp"

namespace busbar::fuzz {
namespace {

std::optional<Json> parsed_json(std::string_view input) {
    try {
        return Json::parse(input);
    } catch (const Error& error) {
        require(error.code() == ErrorCode::malformed, "bad JSON is malformed");
        return std::nullopt;
    }
}

/// The numbers, times and durations that JSON's strings and bare values carry.
void require_scalars_read_back(std::string_view input) {
    if (const auto number = Decimal::parse(input)) {
        require(Decimal::parse(number->to_string()) == number, "a number reads back");
    }
    if (const auto time = parse_device_time(input)) {
        require(parse_device_time(to_string(*time)) == time, "a device's time reads back");
    }
    if (const auto duration = parse_duration(input)) {
        require(*duration >= Duration::zero(), "no duration is negative");
    }
    parse_timestamp(input);
}

std::string take_word(std::string_view& input) {
    const std::string word(input.substr(0, input.find(' ')));
    input.remove_prefix(std::min(word.size() + 1, input.size()));
    return word;
}

/// Nullptr if there is no such model.
const device::Adapter* adapter_of(const std::string& model) {
    static const adapters::Catalogue catalogue;
    static std::map<std::string, std::unique_ptr<device::Adapter>> made;
    if (!made.contains(model) && catalogue.has(model)) {
        made[model] = catalogue.factory(model)();
    }
    return made.contains(model) ? made[model].get() : nullptr;
}

void require_within_range(const ArgumentInfo& argument, const Json& value) {
    require(!argument.required || !value.is_null(), "a required argument is there");
    if (value.is_number()) {
        const Decimal number = value.number();
        require(number >= argument.min.value_or(number) && number <= argument.max.value_or(number),
                "a number is within its range");
    }
}

void admit(const device::Adapter& adapter, const CommandInfo& offered, const Json& given) {
    Json::parse(adapter.masked(offered.name, given).dump());
    const Json checked = checked_arguments(offered, given);
    require(checked_arguments(offered, checked) == checked, "checking twice changes nothing");
    for (const ArgumentInfo& argument : offered.arguments) {
        require_within_range(argument, checked[argument.name]);
    }
    require(access_needed(offered, checked) >= offered.access, "no argument lowers the access");
    adapter.check(offered.name, checked);
}

} // namespace

void json(std::string_view input) {
    if (const auto value = parsed_json(input)) {
        require_publishable(*value);
        require(Json::parse(value->pretty()) == *value, "indented JSON reads back");
    }
    require(Json::parse(Json(input).dump()) == Json(text::repair_utf8(input)),
            "any bytes can be published as text");
    require_scalars_read_back(input);
}

void command(std::string_view input) {
    const device::Adapter* adapter = adapter_of(take_word(input));
    const CommandInfo* offered =
        adapter != nullptr ? adapter->description()->find_command(take_word(input)) : nullptr;
    if (offered == nullptr) {
        return;
    }
    static const mqtt::Topics topics(mqtt::Settings{}, "plant");
    const mqtt::RequestPayload payload =
        mqtt::read_payload({.payload = std::string(input)}, topics);
    require(payload.refusal || !text::trim(input).empty(), "an empty payload never acts");
    require_publishable(payload.reply_to.id);
    if (payload.refusal) {
        return;
    }
    try {
        admit(*adapter, *offered,
              payload.bare_value ? mqtt::bare_arguments(*offered, *payload.bare_value)
                                 : payload.arguments);
    } catch (const Error& error) {
        require(error.code() == ErrorCode::bad_argument || error.code() == ErrorCode::malformed,
                "a refusal blames the request");
    }
}

void sparkplug_command(std::string_view input) {
    const device::Adapter* adapter = adapter_of(take_word(input));
    const auto device = std::make_shared<service::DeviceView>();
    device->description = adapter != nullptr ? adapter->description() : nullptr;
    const mqtt::ReceivedMessage message{.payload = std::string(input)};
    for (const auto& received : mqtt::sparkplug::commands_in(message, "genset", device)) {
        if (received.refusal) {
            require(text::is_utf8(received.refusal->what()), "a refusal can be published");
            continue;
        }
        const CommandInfo* offered = service::command_of(device, received.name);
        require(offered != nullptr, "only a command of the device runs");
        require(received.arguments.members().size() <= 1, "a metric gives at most one argument");
        require_publishable(received.arguments);
        try {
            admit(*adapter, *offered, received.arguments);
        } catch (const Error& error) {
            require(error.code() == ErrorCode::bad_argument, "a refusal blames the request");
        }
    }
}

void thingsboard(std::string_view input) {
    mqtt::thingsboard::RateLimit limit{std::string(input)};
    require(limit.largest_amount() > 0, "every limit lets a value through");
    limit.spend(limit.largest_amount(), Instant());
    require(limit.ready_at(1) <= limit.ready_at(2), "more values never wait less");
    try {
        const auto rpc = mqtt::thingsboard::read_rpc({.payload = std::string(input)},
                                                     [](const std::string&) { return nullptr; });
        if (rpc && !rpc->command.refusal) {
            require(!rpc->id.is_null() && !rpc->command.name.empty(), "an RPC that acts is whole");
            require_publishable(rpc->id);
        }
    } catch (const Error& error) {
        require(error.code() == ErrorCode::malformed, "what is no RPC is malformed");
    }
}

void http_head(std::string_view input) {
    using namespace rest;
    std::optional<RequestHead> head;
    try {
        head = parse_request_head(input);
    } catch (const Error& error) {
        require(error.code() == ErrorCode::malformed || error.code() == ErrorCode::too_large,
                "a refusal blames the request");
    }
    if (!head) {
        return;
    }
    require(head->size <= std::min(input.size(), limits::head), "a head lies in its bytes");
    require(!head->chunked || head->content_length == 0, "a body has one framing");
    require(!parse_request_head(input.substr(0, head->size - 1)), "part of a head is no head");
    const std::optional<RequestHead> alone = parse_request_head(input.substr(0, head->size));
    require(alone && alone->headers == head->headers, "a body does not change its head");
}

} // namespace busbar::fuzz
