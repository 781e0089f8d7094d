#include "scan/link_arguments.hpp"

#include <fmt/core.h>

#include "model/error.hpp"

namespace busbar::scan {

bus::Settings settings_for(const std::string& url, const LinkArguments& given) {
    const std::optional<Duration> delay = parse_duration(given.connect_delay);
    if (!delay || *delay > bus::Settings::longest_connect_delay) {
        throw Error(ErrorCode::bad_argument,
                    fmt::format("--connect-delay takes up to 60s, such as 2s; not '{}'",
                                given.connect_delay));
    }
    bus::Settings settings{.id = url,
                           .endpoint = modbus::parse_url(url),
                           .connect_delay = *delay,
                           .lenient = given.lenient};
    if (settings.endpoint.transport == modbus::Transport::dial_in) {
        settings.endpoint.allow = bus::checked_networks(given.allow, settings.endpoint.host);
    }
    return settings;
}

Task<> open_patiently(modbus::Link& link, const modbus::Endpoint& endpoint) {
    using namespace std::chrono_literals;
    const bool dials_in = endpoint.transport == modbus::Transport::dial_in;
    if (dials_in) {
        fmt::print(stderr, "waiting up to a minute for a connection to {}\n", to_string(endpoint));
    }
    return link.open(link.now() + (dials_in ? 60s : 5s));
}

} // namespace busbar::scan
