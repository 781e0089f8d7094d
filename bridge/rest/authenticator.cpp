#include "rest/authenticator.hpp"

#include <algorithm>

#include <unistd.h>

#include <openssl/crypto.h>
#include <openssl/sha.h>

#include "support/ip.hpp"
#include "support/text.hpp"

namespace busbar::rest {
namespace {

std::string machine_name() {
    std::array<char, 256> name{};
    gethostname(name.data(), name.size() - 1);
    return text::lower(name.data());
}

std::string_view bearer_token(const HttpRequest& request) {
    constexpr std::string_view scheme = "bearer ";
    const std::string_view header = request.header("authorization");
    return text::equal_ignoring_case(header.substr(0, scheme.size()), scheme)
               ? text::trim(header.substr(scheme.size()))
               : std::string_view();
}

/// What the browser says. It says nothing over plain HTTP, unless the host is a loopback address.
bool browser_names_other_origin(const HttpRequest& request) {
    const std::string_view site = request.header("sec-fetch-site");
    return site == "cross-site" || site == "same-site";
}

/// A proxy in front of the bridge may provide the HTTPS, so both schemes are accepted. It may also
/// drop the port from Host. A page at another port then still cannot call: the browser reports it
/// on loopback, and anywhere else a call needs a token.
bool is_same_origin(const HttpRequest& request) {
    const std::string_view origin = request.header("origin");
    const bool secure = origin.starts_with("https://");
    const std::string_view scheme = secure ? "https://" : "http://";
    const auto page =
        origin.starts_with(scheme) ? parse_host_port(origin.substr(scheme.size())) : std::nullopt;
    const auto own = parse_host_port(request.header("host"));
    if (!page || !own || page->host != own->host) {
        return false;
    }
    if (!own->port) {
        return !page->port || !browser_names_other_origin(request);
    }
    return page->port.value_or(secure ? 443 : 80) == *own->port;
}

/// Another site's `<img>` or `<script>` sends no Origin. Following a link to the bridge is allowed.
bool is_embedded_elsewhere(const HttpRequest& request) {
    return browser_names_other_origin(request) && request.header("sec-fetch-mode") != "navigate";
}

} // namespace

Authenticator::Authenticator(const Settings& settings)
    : hosts_(settings.hosts), origins_(settings.cors),
      any_address_(!ip::is_loopback(settings.listen.host)) {
    for (const Token& token : settings.tokens) {
        tokens_.push_back({digest_of(token.secret), {token.name, "rest", token.access}});
    }
    if (any_address_) {
        hosts_.push_back(machine_name());
        hosts_.push_back(machine_name() + ".local");
    }
}

void Authenticator::check_host_and_origin(const HttpRequest& request) const {
    const std::string_view host = request.header("host");
    if (request.headers.contains("host") && !is_own_host(host)) {
        throw Error(ErrorCode::forbidden, "the Host header names another machine; if it is a name "
                                          "of this bridge, add it to http.hosts");
    }
    const std::string_view origin = request.header("origin");
    const bool foreign = request.headers.contains("origin")
                             ? !is_same_origin(request) && !is_listed_origin(origin)
                             : is_embedded_elsewhere(request);
    if (foreign) {
        throw Error(ErrorCode::forbidden, "the request comes from a page of another site; to allow "
                                          "that site, add its origin to http.cors");
    }
}

std::optional<service::Caller> Authenticator::authenticate(const HttpRequest& request) const {
    if (tokens_.empty()) {
        return service::Caller{"local", "rest", Access::erase};
    }
    // All digests are compared in full, so the time reveals nothing about a secret or its length.
    const Digest given = digest_of(bearer_token(request));
    const TokenDigest* match = nullptr;
    for (const TokenDigest& token : tokens_) {
        if (CRYPTO_memcmp(token.digest.data(), given.data(), given.size()) == 0) {
            match = &token;
        }
    }
    return match != nullptr ? std::optional(match->caller) : std::nullopt;
}

void Authenticator::add_cors_headers(const HttpRequest& request, HttpResponse& response) const {
    if (origins_.empty()) {
        return;
    }
    auto& headers = response.headers;
    headers.emplace_back("Vary", "Origin");
    if (!is_listed_origin(request.header("origin"))) {
        return;
    }
    headers.emplace_back("Access-Control-Allow-Origin", request.header("origin"));
    headers.emplace_back("Access-Control-Expose-Headers",
                         "Location, Content-Disposition, Date, Preference-Applied");
    if (request.method == "OPTIONS") {
        headers.emplace_back("Access-Control-Allow-Methods", "GET, POST, DELETE");
        headers.emplace_back("Access-Control-Allow-Headers",
                             "Authorization, Content-Type, Idempotency-Key, Last-Event-ID, Prefer");
        headers.emplace_back("Access-Control-Max-Age", "600");
    }
}

Authenticator::Digest Authenticator::digest_of(std::string_view secret) {
    Digest digest{};
    if (SHA256(reinterpret_cast<const unsigned char*>(secret.data()), secret.size(),
               digest.data()) == nullptr) {
        throw std::runtime_error("OpenSSL cannot compute SHA-256");
    }
    return digest;
}

/// Prevents DNS rebinding. Another site can make its name resolve to this machine, but its pages
/// cannot send an IP address as the Host.
bool Authenticator::is_own_host(std::string_view header) const {
    const auto address = parse_host_port(header);
    return address &&
           (ip::is_loopback(address->host) || (any_address_ && ip::is_address(address->host)) ||
            std::ranges::find(hosts_, address->host) != hosts_.end());
}

bool Authenticator::is_listed_origin(std::string_view origin) const {
    return std::ranges::find(origins_, origin) != origins_.end();
}

} // namespace busbar::rest
