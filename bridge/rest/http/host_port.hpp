#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace busbar::rest {

struct HostPort {
    std::string host; ///< In lower case; an IPv6 address has no brackets.
    std::optional<int> port;

    bool operator==(const HostPort&) const = default;
};

/// `host`, `host:port` or `[::1]:port`.
std::optional<HostPort> parse_host_port(std::string_view text);
std::string to_string(const HostPort& address);

} // namespace busbar::rest
