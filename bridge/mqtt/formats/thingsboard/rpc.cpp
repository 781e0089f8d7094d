#include "mqtt/formats/thingsboard/rpc.hpp"

#include "mqtt/formats/commands/passwords.hpp"
#include "support/text.hpp"

namespace busbar::mqtt::thingsboard {
namespace {

constexpr std::size_t max_name_bytes = 200;

bool is_short_text(const Json& json) {
    return json.is_text() && json.text().size() <= max_name_bytes;
}

/// A widget sends whatever its author has typed: an object, an object as text, a value or nothing.
void read_params(const Json& params, ReceivedCommand& command) {
    const std::string written = params.is_text() ? params.text() : params.dump();
    const std::string_view content = text::trim(written);
    if (params.is_null() || content.empty()) {
        command.arguments = Json::object();
    } else if (content.starts_with('{')) {
        command.arguments = Json::parse(content);
        command.expires = service::take_expiry(command.arguments);
    } else {
        command.bare_value = content;
    }
}

} // namespace

std::optional<Rpc> read_rpc(const ReceivedMessage& message, const DeviceLookup& find_device) {
    if (message.too_large) {
        throw Error(ErrorCode::too_large, "it is larger than 1 MB");
    }
    const Json payload = Json::parse(message.payload);
    const Json& data = payload["data"];
    if (payload.find("id") != nullptr && data.find("method") == nullptr) {
        return std::nullopt;
    }
    if (!is_short_text(payload["device"]) || !data.is_object()) {
        throw Error(ErrorCode::malformed, "it needs the text 'device' and the object 'data'");
    }
    Rpc rpc{.command = {.device = payload["device"].text()}};
    ReceivedCommand& command = rpc.command;
    if (data["id"].is_number() || is_short_text(data["id"])) {
        rpc.id = data["id"];
    }
    if (is_short_text(data["method"])) {
        command.name = data["method"].text();
    }
    try {
        if (rpc.id.is_null() || command.name.empty()) {
            throw Error(ErrorCode::malformed, "an RPC needs the number 'id' and the text 'method'");
        }
        read_params(data["params"], command);
    } catch (const Error& error) {
        command.refusal = error;
    }
    const auto device = find_device(command.device);
    rpc.reveal = take_reveal(command.arguments, service::command_of(device, command.name));
    return rpc;
}

} // namespace busbar::mqtt::thingsboard
