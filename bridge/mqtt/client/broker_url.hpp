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

/// Throws Error (bad_argument), whose message never repeats the URL, as that may hold a password.
BrokerUrl parse_url(std::string_view url);

} // namespace busbar::mqtt
