#include "rest/http/request_head.hpp"

#include <algorithm>
#include <charconv>

#include <fmt/core.h>

#include "rest/http/limits.hpp"
#include "rest/http/problem.hpp"
#include "support/text.hpp"

namespace busbar::rest {
namespace {

constexpr std::size_t npos = std::string_view::npos;

[[noreturn]] void refuse(const std::string& cause) {
    throw Error(ErrorCode::malformed, cause);
}

bool is_control(unsigned char byte) {
    return (byte < ' ' && byte != '\t') || byte == 0x7F;
}

/// The position after the empty line that ends the head.
std::size_t find_end(std::string_view text) {
    const std::size_t end = std::min(text.find("\n\r\n"), text.find("\n\n"));
    return end == npos ? npos : text.find('\n', end + 1) + 1;
}

std::string_view take_line(std::string_view& text) {
    std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(line.size() + 1);
    if (line.ends_with('\r')) {
        line.remove_suffix(1);
    }
    if (std::ranges::any_of(line, is_control)) {
        refuse("the request has a control character in its head");
    }
    return line;
}

/// A repeated header becomes a list. A list is never valid as a token, an origin or a length.
void add_header(HttpFields& headers, std::string_view line) {
    const std::size_t colon = line.find_first_of(": \t");
    if (colon == 0 || colon == npos || line[colon] != ':') {
        refuse("a header is not of the form 'Name: value'");
    }
    const auto [header, is_new] = headers.try_emplace(text::lower(line.substr(0, colon)));
    if (!is_new) {
        header->second += ", ";
    }
    header->second += text::trim(line.substr(colon + 1));
    if (headers.size() > limits::header_count) {
        throw HttpError(431, ErrorCode::too_large,
                        fmt::format("there are more than {} headers", limits::header_count));
    }
}

std::size_t parse_length(const std::string& digits) {
    if (digits.empty() || digits.find_first_not_of("0123456789") != npos) {
        refuse("Content-Length is not one number");
    }
    std::size_t length = limits::body + 1; // This value stays if the number overflows.
    std::from_chars(digits.data(), digits.data() + digits.size(), length);
    return std::min(length, limits::body + 1);
}

void read_framing(RequestHead& head) {
    const auto says = [&head](std::string_view name, std::string_view word) {
        return text::equal_ignoring_case(field(head.headers, name), word);
    };
    const auto length = head.headers.find("content-length");
    if (length != head.headers.end()) {
        head.content_length = parse_length(length->second);
    }
    head.chunked = head.headers.contains("transfer-encoding");
    if (head.chunked && (!says("transfer-encoding", "chunked") || length != head.headers.end())) {
        refuse("Transfer-Encoding can only be 'chunked', and rules out Content-Length");
    }
    head.http_1_0 = head.request_line.ends_with("/1.0");
    head.keep_alive =
        head.http_1_0 ? says("connection", "keep-alive") : !says("connection", "close");
    head.expects_continue = !head.http_1_0 && says("expect", "100-continue");
}

} // namespace

std::optional<RequestHead> parse_request_head(std::string_view received) {
    // Empty lines may come first: RFC 9112, 2.2.
    const std::size_t start = std::min(received.find_first_not_of("\r\n"), received.size());
    std::string_view rest = received.substr(start);
    if (!rest.empty() && (rest.front() < 'A' || rest.front() > 'Z')) {
        refuse("this is not an HTTP request");
    }
    if (std::min(rest.find('\n'), rest.size()) > limits::request_line) {
        throw HttpError(
            414, ErrorCode::too_large,
            fmt::format("the request line is longer than {} bytes", limits::request_line));
    }
    const std::size_t end = find_end(rest);
    const std::size_t size = end == npos ? received.size() : start + end;
    if (size > limits::head) {
        throw HttpError(431, ErrorCode::too_large,
                        fmt::format("the headers are longer than {} bytes", limits::head));
    }
    if (end == npos) {
        return std::nullopt;
    }

    RequestHead head{.size = size, .request_line = std::string(take_line(rest))};
    for (auto line = take_line(rest); !line.empty(); line = take_line(rest)) {
        add_header(head.headers, line);
    }
    read_framing(head);
    if (!head.http_1_0 && !head.headers.contains("host")) {
        refuse("the request has no Host header");
    }
    return head;
}

} // namespace busbar::rest
