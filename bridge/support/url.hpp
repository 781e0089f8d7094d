#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace busbar {

/// `SCHEME://HOST[:PORT][/PATH]`. No percent sign is decoded.
struct Url {
    std::string scheme; ///< In lower case.
    std::string host;   ///< Never empty. An IPv6 address has no brackets.
    std::optional<std::uint16_t> port;
    std::string path; ///< Everything after the host and the port, including a query.

    /// None for any other form, and for a URL that holds a user or a password.
    static std::optional<Url> parse(std::string_view text);

    /// `HOST[:PORT]`, as the URL writes it.
    std::string authority() const;

    bool operator==(const Url&) const = default;
};

/// The host as a URL writes it: an IPv6 address gets brackets.
std::string url_host(const std::string& host);

} // namespace busbar
