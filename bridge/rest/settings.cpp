#include "rest/settings.hpp"

#include <algorithm>
#include <array>

#include "support/ip.hpp"
#include "support/text.hpp"
#include "yaml/map_reader.hpp"

namespace busbar::rest {
namespace {

using yaml::MapReader;
using yaml::Node;

constexpr auto http_hints = std::to_array<yaml::KeyHint>({
    {"host port address bind ip serverhost serverport",
     "the address and the port go in 'listen', such as 127.0.0.1:8080"},
    {"token auth apikey user username password secret",
     "callers go under 'tokens', such as tokens: {scada: {secret: SECRET}}"},
    {"ssl https cert certificate key sslcertificate sslkey",
     "the files go under 'tls', as certificate and key"},
});

constexpr auto http_tls_hints = std::to_array<yaml::KeyHint>(
    {{"cert certfile", "write 'certificate'"}, {"keyfile privatekey", "write 'key'"}});

HostPort parse_listen(const Node& node) {
    const auto address = parse_host_port(node.text());
    if (!address || !address->port ||
        !(ip::is_address(address->host) || address->host == "localhost")) {
        node.fail("listen takes an IP address and a port, such as 127.0.0.1:8080, 0.0.0.0:8080 or "
                  "\"[::1]:8080\"");
    }
    return *address;
}

std::string parse_file_name(const Node& node) {
    const std::string folder = node.file().substr(0, node.file().rfind('/') + 1);
    return node.text().starts_with('/') ? node.text() : folder + node.text();
}

TlsFiles parse_tls(const Node& node) {
    TlsFiles files;
    MapReader map(node, http_tls_hints);
    map.required("certificate",
                 [&](const Node& name) { files.certificate = parse_file_name(name); });
    map.required("key", [&](const Node& name) { files.key = parse_file_name(name); });
    map.finish();
    return files;
}

std::string parse_secret(const Node& secret) {
    const auto fits_header = [](unsigned char byte) { return byte > ' ' && byte < 0x7F; };
    if (secret.text().empty() || !std::ranges::all_of(secret.text(), fits_header)) {
        secret.fail("a secret is printable ASCII without spaces, and is not empty; "
                    "`openssl rand -hex 24` makes one");
    }
    return secret.text();
}

Token parse_token(const Node& node) {
    if (!text::is_id(node.key())) {
        node.fail("a token's name takes lower-case letters, digits, '_' and '-'");
    }
    Token token{.name = node.key(), .access = Access::read};
    MapReader map(node);
    map.required("secret", [&](const Node& secret) { token.secret = parse_secret(secret); });
    map.optional("access", [&](const Node& access) { token.access = access.access(); });
    map.finish();
    return token;
}

std::vector<Token> parse_tokens(const Node& node) {
    std::vector<Token> tokens;
    yaml::check_each(node.entries(), [&](const Node& entry) {
        Token token = parse_token(entry);
        const auto duplicate = std::ranges::find(tokens, token.secret, &Token::secret);
        if (duplicate != tokens.end()) {
            entry.fail("the tokens '" + duplicate->name + "' and '" + token.name +
                       "' have the same secret");
        }
        tokens.push_back(std::move(token));
    });
    return tokens;
}

std::string parse_host(const Node& node) {
    const auto address = parse_host_port(node.text());
    if (!address || address->port) {
        node.fail("hosts takes names without scheme, port or wildcard, such as plant.example.com");
    }
    return address->host;
}

/// Returns the origin as a browser writes it: in lower case, without a default port or a final
/// slash.
std::string parse_origin(const Node& node) {
    std::string origin = text::lower(node.text());
    if (origin.ends_with('/')) {
        origin.pop_back();
    }
    const bool secure = origin.starts_with("https://");
    const std::string scheme = secure ? "https://" : "http://";
    auto address =
        origin.starts_with(scheme) ? parse_host_port(origin.substr(scheme.size())) : std::nullopt;
    if (!address) {
        node.fail("cors takes exact origins without path or wildcard, such as "
                  "https://scada.example.com");
    }
    if (address->port == (secure ? 443 : 80)) {
        address->port.reset();
    }
    return scheme + to_string(*address);
}

std::vector<std::string> parse_each(const Node& node, std::string (*parse)(const Node&)) {
    std::vector<std::string> parsed;
    if (!node.is_null()) {
        yaml::check_each(node.one_or_many(),
                         [&](const Node& item) { parsed.push_back(parse(item)); });
    }
    return parsed;
}

} // namespace

Settings parse_settings(const Node& section) {
    Settings settings;
    MapReader map(section, http_hints);
    map.optional("listen", [&](const Node& node) { settings.listen = parse_listen(node); });
    map.optional("tokens", [&](const Node& node) { settings.tokens = parse_tokens(node); });
    map.optional("tls", [&](const Node& node) { settings.tls = parse_tls(node); });
    map.optional("hosts", [&](const Node& node) { settings.hosts = parse_each(node, parse_host); });
    map.optional("cors", [&](const Node& node) { settings.cors = parse_each(node, parse_origin); });
    map.finish();

    if (settings.tokens.empty() && !ip::is_loopback(settings.listen.host)) {
        section.require("listen").fail("listening beyond loopback needs http.tokens, or anyone on "
                                       "the network could command the devices");
    }
    if (settings.tokens.empty() && !settings.hosts.empty()) {
        section.require("hosts").fail(
            "hosts allows callers on other computers, so it needs http.tokens");
    }
    return settings;
}

} // namespace busbar::rest
