#include "rest/settings.hpp"

#include <algorithm>

#include "support/ip.hpp"
#include "support/text.hpp"

namespace busbar::rest {
namespace {

HostPort parse_listen(const yaml::Node& node) {
    const auto address = parse_host_port(node.text());
    if (!address || !address->port ||
        !(ip::is_address(address->host) || address->host == "localhost")) {
        node.fail("listen takes an IP address and a port, such as 127.0.0.1:8080, 0.0.0.0:8080 or "
                  "\"[::1]:8080\"");
    }
    return *address;
}

std::string parse_file_name(const yaml::Node& node) {
    const std::string folder = node.file().substr(0, node.file().rfind('/') + 1);
    return node.text().starts_with('/') ? node.text() : folder + node.text();
}

TlsFiles parse_tls(const yaml::Node& node) {
    node.allow_keys({"certificate", "key"});
    return {parse_file_name(node.require("certificate")), parse_file_name(node.require("key"))};
}

Token parse_token(const yaml::Node& node) {
    if (!text::is_id(node.key())) {
        node.fail("a token's name takes lower-case letters, digits, '_' and '-'");
    }
    node.allow_keys({"secret", "access"});
    const yaml::Node& secret = node.require("secret");
    const auto fits_header = [](unsigned char byte) { return byte > ' ' && byte < 0x7F; };
    if (secret.text().empty() || !std::ranges::all_of(secret.text(), fits_header)) {
        secret.fail("a secret is printable ASCII without spaces, and is not empty; "
                    "`openssl rand -hex 24` makes one");
    }
    const yaml::Node* access = node.find("access");
    return {node.key(), secret.text(), access != nullptr ? access->access() : Access::read};
}

std::vector<Token> parse_tokens(const yaml::Node& node) {
    std::vector<Token> tokens;
    for (const yaml::Node& entry : node.entries()) {
        Token token = parse_token(entry);
        const auto duplicate = std::ranges::find(tokens, token.secret, &Token::secret);
        if (duplicate != tokens.end()) {
            entry.fail("the tokens '" + duplicate->name + "' and '" + token.name +
                       "' have the same secret");
        }
        tokens.push_back(std::move(token));
    }
    return tokens;
}

std::string parse_host(const yaml::Node& node) {
    const auto address = parse_host_port(node.text());
    if (!address || address->port) {
        node.fail("hosts takes names without scheme, port or wildcard, such as plant.example.com");
    }
    return address->host;
}

/// Returns the origin as a browser writes it: in lower case, without a default port or a final
/// slash.
std::string parse_origin(const yaml::Node& node) {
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

std::vector<std::string> parse_each(const yaml::Node* node,
                                    std::string (*parse)(const yaml::Node&)) {
    std::vector<std::string> parsed;
    if (node != nullptr && !node->is_null()) {
        for (const yaml::Node& item : node->one_or_many()) {
            parsed.push_back(parse(item));
        }
    }
    return parsed;
}

} // namespace

Settings parse_settings(const yaml::Node& section) {
    section.allow_keys({"listen", "tokens", "tls", "hosts", "cors"});
    Settings settings;
    if (const yaml::Node* listen = section.find("listen")) {
        settings.listen = parse_listen(*listen);
    }
    if (const yaml::Node* tls = section.find("tls")) {
        settings.tls = parse_tls(*tls);
    }
    if (const yaml::Node* tokens = section.find("tokens")) {
        settings.tokens = parse_tokens(*tokens);
    }
    settings.hosts = parse_each(section.find("hosts"), parse_host);
    settings.cors = parse_each(section.find("cors"), parse_origin);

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
