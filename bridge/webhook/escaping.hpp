#pragma once

#include <string>
#include <string_view>

/// Each function takes valid UTF-8, and writes it so that the receiver reads it as text.
namespace busbar::webhook {

constexpr bool is_control(char c) {
    return static_cast<unsigned char>(c) < 0x20 || c == 0x7F;
}

/// For the inside of a JSON string.
std::string json_escaped(std::string_view value);
std::string percent_encoded(std::string_view value);
/// Control characters become spaces, because XML cannot hold most of them.
std::string xml_escaped(std::string_view value);
/// A whole header value, as one line of ASCII. Control characters become spaces, and any other
/// text that needs it is written as the encoded words of RFC 2047.
std::string header_encoded(std::string_view value);

} // namespace busbar::webhook
