#include "support/url.hpp"

#include <algorithm>
#include <memory>

#include <uriparser/Uri.h>

#include "support/text.hpp"

namespace busbar {

namespace {

std::string_view view_of(const UriTextRangeA& range) {
    return {range.first, range.afterLast};
}

/// Removes and returns the `%eth0` of `tcp://[fe80::1%eth0]`, which RFC 3986 does not allow.
std::string take_interface(std::string& url) {
    const std::size_t start = url.find('%');
    const std::size_t end = url.find(']');
    if (end == std::string::npos || start > end) {
        return "";
    }
    std::string interface = url.substr(start, end - start);
    url.erase(start, interface.size());
    return interface;
}

} // namespace

std::optional<Url> Url::parse(std::string_view text) {
    std::string written(text);
    const std::string interface = take_interface(written);
    const char* const end = written.data() + written.size();
    UriUriA parts{};
    if (uriParseSingleUriExA(&parts, written.data(), end, nullptr) != URI_SUCCESS) {
        return std::nullopt;
    }
    const std::unique_ptr<UriUriA, decltype(&uriFreeUriMembersA)> owner(&parts, uriFreeUriMembersA);
    if (view_of(parts.scheme).empty() || view_of(parts.hostText).empty() ||
        parts.userInfo.first != nullptr || parts.hostData.ipFuture.first != nullptr) {
        return std::nullopt;
    }
    Url url{.scheme = text::lower(view_of(parts.scheme)),
            .host = std::string(view_of(parts.hostText)) + interface};
    if (parts.portText.first != nullptr) {
        const auto port = text::parse_integer(view_of(parts.portText));
        if (!port || *port > 0xFFFF) {
            return std::nullopt;
        }
        url.port = static_cast<std::uint16_t>(*port);
    }
    const auto starts_path = [](char c) { return c == '/' || c == '?' || c == '#'; };
    url.path.assign(std::find_if(parts.hostText.afterLast, end, starts_path), end);
    return url;
}

std::string Url::authority() const {
    return url_host(host) + (port ? ':' + std::to_string(*port) : "");
}

std::string url_host(const std::string& host) {
    return host.find(':') == std::string::npos ? host : '[' + host + ']';
}

} // namespace busbar
