#pragma once

#include <string>
#include <string_view>

namespace busbar::mqtt {

struct BrokerUrl {
    bool secure = false;
    std::string host; ///< An IPv6 address is in brackets.
    int port = 0;
    std::string for_paho; ///< With Paho's name for the scheme, and always with a port.
};

/// Throws Error (bad_argument). The message never repeats the URL, which may hold a password.
BrokerUrl parse_broker_url(std::string_view url);

/// Without the query, which may hold a token.
std::string shown_url(const std::string& url);

} // namespace busbar::mqtt
