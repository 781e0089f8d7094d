#include "mqtt/settings.hpp"

#include <algorithm>
#include <filesystem>

#include <unistd.h>

#include "model/error.hpp"
#include "mqtt/client/broker_url.hpp"
#include "mqtt/formats/busbar/topics.hpp"
#include "support/text.hpp"

namespace busbar::mqtt {
namespace {

using delivery::Deadband;
using delivery::OnChange;
using yaml::Node;

void read(const Node& map, std::string_view key, std::string& value) {
    if (const auto* node = map.find(key)) {
        value = node->text();
    }
}

void read(const Node& map, std::string_view key, bool& value) {
    if (const auto* node = map.find(key)) {
        value = node->boolean();
    }
}

void read_period(const Node& map, std::string_view key, Duration& value) {
    if (const auto* node = map.find(key)) {
        value = node->duration();
        if (value < std::chrono::seconds(1) || value > std::chrono::hours(18)) {
            node->fail("'" + node->key() + "' must be from 1s to 18h");
        }
    }
}

void read_prefix(const Node& map, std::string_view key, std::string& value) {
    if (const auto* node = map.find(key)) {
        value = node->text();
        if (!is_plain_topic(value) || value.ends_with('/')) {
            node->fail("'" + node->key() +
                       "' must be a short topic without +, #, a leading $ or a final /");
        }
    }
}

void read_path(const Node& map, std::string_view key, std::string& value) {
    if (const auto* node = map.find(key)) {
        value = std::filesystem::path(node->file()).parent_path() / node->text();
        std::error_code error;
        if (::access(value.c_str(), R_OK) != 0 || std::filesystem::is_directory(value, error)) {
            node->fail("cannot read the file " + value);
        }
    }
}

std::vector<std::string> parse_urls(const Node& node) {
    std::vector<std::string> urls;
    for (const auto& item : node.one_or_many()) {
        try {
            parse_broker_url(item.text());
        } catch (const Error& error) {
            item.fail(error.what());
        }
        urls.push_back(item.text());
    }
    if (urls.empty()) {
        node.fail("'url' needs at least one broker, such as mqtt://localhost:1883");
    }
    return urls;
}

TlsSettings parse_tls(const Node& node, const std::vector<std::string>& urls) {
    node.allow_keys({"ca", "cert", "key", "key_password", "alpn", "verify"});
    if (std::ranges::none_of(urls, [](const auto& url) { return parse_broker_url(url).secure; })) {
        node.fail("'tls' has no effect on a plain URL: begin it with mqtts:// or wss://");
    }
    TlsSettings tls;
    read_path(node, "ca", tls.ca_file);
    read_path(node, "cert", tls.cert_file);
    read_path(node, "key", tls.key_file);
    read(node, "key_password", tls.key_password);
    read(node, "verify", tls.verify);
    if (const auto* alpn = node.find("alpn")) {
        for (const auto& protocol : alpn->one_or_many()) {
            tls.alpn.push_back(protocol.text());
        }
    }
    if (tls.cert_file.empty() && !tls.key_file.empty()) {
        node.require("key").fail("'key' needs 'cert', the certificate that goes with it");
    }
    return tls;
}

Deadband parse_deadband(const Node& node) {
    std::string_view written = node.text();
    const bool percent = written.ends_with('%');
    written.remove_suffix(percent ? 1 : 0);
    const auto amount = Decimal::parse(text::trim(written));
    if (!amount || *amount < 0) {
        node.fail("a deadband is an amount such as 0.5, or a share such as 2%");
    }
    return {.amount = *amount, .percent = percent};
}

std::optional<OnChange> parse_on_change(const Node& node) {
    OnChange on_change;
    if (node.is_scalar()) {
        return node.boolean() ? std::optional(on_change) : std::nullopt;
    }
    node.allow_keys({"heartbeat", "deadbands"});
    read_period(node, "heartbeat", on_change.heartbeat);
    if (const auto* deadbands = node.find("deadbands")) {
        for (const auto& entry : deadbands->entries()) {
            on_change.deadbands[entry.key()] = parse_deadband(entry);
        }
    }
    return on_change;
}

void read_client(const Node& section, ClientSettings& settings) {
    settings.urls = parse_urls(section.require("url"));
    if (const auto* version = section.find("version")) {
        settings.version = static_cast<ProtocolVersion>(version->choice({"auto", "3.1.1", "5"}));
    }
    read(section, "client_id", settings.client_id);
    read(section, "username", settings.username);
    read(section, "password", settings.password);
    if (settings.username.empty() && !settings.password.empty()) {
        section.require("password").fail("'password' needs 'username'");
    }
    if (const auto* tls = section.find("tls")) {
        settings.tls = parse_tls(*tls, settings.urls);
    }
    read_period(section, "keep_alive", settings.keep_alive);
}

} // namespace

Settings parse_settings(const Node& section) {
    section.allow_keys({"url", "version", "client_id", "username", "password", "tls", "keep_alive",
                        "prefix", "qos", "retain", "backlog", "on_change", "access",
                        "home_assistant", "discovery_prefix"});
    Settings settings;
    read_client(section, settings.client);
    read_prefix(section, "prefix", settings.prefix);
    if (const auto* qos = section.find("qos")) {
        settings.qos = static_cast<int>(qos->integer(0, 2));
    }
    read(section, "retain", settings.retain);
    read(section, "backlog", settings.backlog);
    if (const auto* on_change = section.find("on_change")) {
        settings.on_change = parse_on_change(*on_change);
    }
    if (const auto* access = section.find("access")) {
        settings.access = access->access();
    }
    read(section, "home_assistant", settings.home_assistant);
    read_prefix(section, "discovery_prefix", settings.discovery_prefix);
    return settings;
}

} // namespace busbar::mqtt
