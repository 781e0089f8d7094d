#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "rest/http/message.hpp"

namespace busbar::rest {

/// The request line and the headers.
struct RequestHead {
    std::size_t size = 0; ///< In bytes, as received.
    std::string request_line;
    HttpFields headers;
    /// Any length past the limit counts as one byte past it.
    std::size_t content_length = 0;
    bool chunked = false;
    bool http_1_0 = false;
    bool keep_alive = false;
    bool expects_continue = false;

    bool has_body() const { return chunked || content_length > 0; }
};

/// Parses the head at the start of `received`. Empty while the head is incomplete. Throws Error as
/// soon as it exceeds a limit, or if a proxy could disagree about where the request ends.
std::optional<RequestHead> parse_request_head(std::string_view received);

} // namespace busbar::rest
