#include "mqtt/client/broker_url.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "model/error.hpp"
#include "support/text.hpp"
#include "support/url.hpp"

namespace busbar::mqtt {
namespace {

struct BrokerScheme {
    std::string_view name;
    std::string_view for_paho;
    std::uint16_t port;
    bool secure;
};

constexpr std::array schemes{
    BrokerScheme{"mqtt", "tcp", 1883, false}, BrokerScheme{"mqtts", "ssl", 8883, true},
    BrokerScheme{"ws", "ws", 80, false}, BrokerScheme{"wss", "wss", 443, true}};

[[noreturn]] void refuse_url(const std::string& cause) {
    throw Error(ErrorCode::bad_argument, "the broker's URL " + cause);
}

} // namespace

BrokerUrl parse_broker_url(std::string_view url) {
    const auto scheme_end = url.find("://");
    const auto name = text::lower(url.substr(0, scheme_end));
    const auto* scheme = std::ranges::find(schemes, std::string_view(name), &BrokerScheme::name);
    if (scheme_end == std::string_view::npos || scheme == schemes.end()) {
        refuse_url(
            "must begin with mqtt://, mqtts://, ws:// or wss://, as in mqtt://localhost:1883; "
            "a webhook goes under 'destinations', with http:// or https://");
    }
    if (url.find('@') != std::string_view::npos) {
        refuse_url("cannot hold a user or a password: use the keys 'username' and 'password'");
    }
    const std::optional<Url> parts = Url::parse(url);
    if (!parts || parts->port == 0) {
        refuse_url(
            "needs a host, and a port from 1 to 65535 if it has one; in a path, write special "
            "characters with a percent sign, such as %20 for a blank");
    }
    const bool websocket = scheme->name.starts_with("ws");
    if (!parts->path.empty() && !(websocket ? parts->path.starts_with('/') : parts->path == "/")) {
        refuse_url(
            "can have a path only with ws:// or wss://, as in wss://HOST/mqtt; topics are set "
            "by 'prefix'");
    }
    const std::string host = url_host(parts->host);
    const int port = parts->port.value_or(scheme->port);
    return {.secure = scheme->secure,
            .host = host,
            .port = port,
            .for_paho = fmt::format("{}://{}:{}{}", scheme->for_paho, host, port,
                                    websocket ? parts->path : "")};
}

std::string shown_url(const std::string& url) {
    return url.substr(0, url.find('?'));
}

} // namespace busbar::mqtt
