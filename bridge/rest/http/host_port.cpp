#include "rest/http/host_port.hpp"

#include "support/text.hpp"
#include "support/url.hpp"

namespace busbar::rest {

std::optional<HostPort> parse_host_port(std::string_view text) {
    // A URL allows more than a host name does, such as the `*` of a wildcard.
    constexpr std::string_view host_characters = "abcdefghijklmnopqrstuvwxyz0123456789.-_:";
    const std::optional<Url> url = Url::parse("http://" + text::lower(text));
    if (!url || !url->path.empty() ||
        url->host.find_first_not_of(host_characters) != std::string::npos) {
        return std::nullopt;
    }
    return HostPort{url->host, url->port};
}

std::string to_string(const HostPort& address) {
    return url_host(address.host) + (address.port ? ':' + std::to_string(*address.port) : "");
}

} // namespace busbar::rest
