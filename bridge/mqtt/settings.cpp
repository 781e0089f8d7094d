#include "mqtt/settings.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "model/error.hpp"
#include "mqtt/client/broker_url.hpp"
#include "mqtt/formats/busbar/topics.hpp"
#include "mqtt/formats/sparkplug/settings.hpp"
#include "support/log.hpp"
#include "support/text.hpp"
#include "yaml/map_reader.hpp"
#include "yaml/name_list.hpp"

namespace busbar::mqtt {
namespace {

using delivery::Deadband;
using delivery::OnChange;
using yaml::MapReader;
using yaml::Node;

constexpr auto mqtt_hints = std::to_array<yaml::KeyHint>({
    {"host hostname broker brokers server servers address ip uri port protocol scheme transport",
     "the broker's host and port go in 'url', such as mqtt://broker.local:1883"},
    {"user login", "write 'username'"},
    {"pass passwd pwd secret", "write 'password'"},
    {"id client clientname", "write 'client_id'"},
    {"topic basetopic topicprefix roottopic", "write 'prefix'"},
    {"protocolversion", "write 'version'"},
    {"discovery autodiscovery hass ha", "write 'home_assistant'"},
    {"ssl usessl usetls secure", "for TLS, begin 'url' with mqtts://"},
    {"ca cacert cacerts cafile cert certfile certificate clientcert key keyfile clientkey "
     "insecure tlsinsecure rejectunauthorized",
     "certificates and their checks go under 'tls', as ca, cert, key and verify"},
});

MapReader::ValueParser into(std::string& value) {
    return [&value](const Node& node) { value = node.text(); };
}

MapReader::ValueParser into(bool& value) {
    return [&value](const Node& node) { value = node.boolean(); };
}

MapReader::ValueParser period_into(Duration& value) {
    return [&value](const Node& node) {
        value = node.duration();
        if (value < std::chrono::seconds(1) || value > std::chrono::hours(18)) {
            node.fail("'" + node.key() + "' must be from 1s to 18h");
        }
    };
}

MapReader::ValueParser prefix_into(std::string& value) {
    return [&value](const Node& node) {
        value = node.text();
        if (!is_plain_topic(value) || value.ends_with('/')) {
            node.fail("'" + node.key() +
                      "' must be a short topic without +, #, a leading $ or a final /");
        }
    };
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
    MapReader map(node);
    map.optional("heartbeat", period_into(on_change.heartbeat));
    map.optional("deadbands", [&](const Node& deadbands) {
        yaml::check_each(deadbands.entries(), [&](const Node& entry) {
            on_change.deadbands[entry.key()] = parse_deadband(entry);
        });
    });
    map.finish();
    return on_change;
}

void read_client(MapReader& map, ClientSettings& client) {
    map.required("url", [&](const Node& url) { client.urls = parse_urls(url); });
    map.optional("version", [&](const Node& version) {
        client.version = static_cast<ProtocolVersion>(version.choice({"auto", "3.1.1", "5"}));
    });
    map.optional("client_id", into(client.client_id));
    map.optional("username", into(client.username));
    map.optional("password", into(client.password));
    map.optional("tls", [&](const Node& tls) {
        const auto is_secure = [](const auto& url) { return parse_broker_url(url).secure; };
        if (!client.urls.empty() && std::ranges::none_of(client.urls, is_secure)) {
            tls.fail("'tls' has no effect on a plain URL: begin it with mqtts:// or wss://");
        }
        client.tls = delivery::parse_tls(tls);
    });
    map.optional("keep_alive", period_into(client.keep_alive));
}

void read_filter(MapReader& map, Settings& settings) {
    delivery::Selection& selection = settings.selection;
    map.optional("devices",
                 [&](const Node& ids) { selection.devices = delivery::parse_devices(ids); });
    map.optional("points",
                 [&](const Node& names) { selection.points = yaml::parse_name_list(names); });
    map.optional("every", [&](const Node& every) {
        settings.every = every.duration();
        if (settings.every > std::chrono::hours(24)) {
            every.fail("'every' must be from 0s to 24h");
        }
    });
    map.optional("max_rate",
                 [&](const Node& rate) { settings.max_rate = delivery::parse_max_rate(rate); });
}

/// Only the format `busbar` has a choice of topics and retained messages.
void match_format(const Node& section, Settings& settings) {
    const bool is_sparkplug = settings.format == FormatKind::sparkplug;
    if (const Node* sparkplug = section.find("sparkplug"); sparkplug != nullptr && !is_sparkplug) {
        sparkplug->fail("'sparkplug' has no effect without 'format: sparkplug'");
    } else if (sparkplug == nullptr && is_sparkplug) {
        section.require("format").fail(
            "the format sparkplug needs a group: add 'sparkplug: {group: factory}'");
    }
    if (settings.format == FormatKind::busbar) {
        return;
    }
    const auto warn_if = [&](bool asks_for_it, const char* key) {
        if (const Node* node = section.find(key); node != nullptr && asks_for_it) {
            log::warning("{}:{}: '{}' has no effect in the format {}", node->file(), node->line(),
                         key, format_names.of(settings.format));
        }
    };
    warn_if(true, "prefix");
    warn_if(true, "discovery_prefix");
    warn_if(settings.retain, "retain");
    warn_if(settings.values, "values");
    warn_if(settings.home_assistant, "home_assistant");
    if (is_sparkplug) {
        warn_if(std::exchange(settings.qos, 0) > 0, "qos");
        return;
    }
    warn_if(settings.qos != 1, "qos");
    if (settings.client.username.empty() && settings.client.tls.cert_file.empty()) {
        log::warning("{}:{}: ThingsBoard needs a login: set 'username' to the access token of a "
                     "gateway device",
                     section.file(), section.line());
    }
}

/// `settings` has the defaults.
Settings parse_with(const Node& section, Settings settings) {
    MapReader map(section, mqtt_hints);
    read_client(map, settings.client);
    read_filter(map, settings);
    map.optional("format", [&](const Node& format) {
        settings.format =
            static_cast<FormatKind>(format.choice({"busbar", "thingsboard", "sparkplug"}));
    });
    map.optional("values", into(settings.values));
    map.optional("sparkplug",
                 [&](const Node& node) { settings.sparkplug = parse_sparkplug(node); });
    map.optional("prefix", prefix_into(settings.prefix));
    map.optional("qos",
                 [&](const Node& qos) { settings.qos = static_cast<int>(qos.integer(0, 2)); });
    map.optional("retain", into(settings.retain));
    map.optional("backlog", into(settings.backlog));
    map.optional("on_change",
                 [&](const Node& node) { settings.on_change = parse_on_change(node); });
    map.optional("access", [&](const Node& access) { settings.access = access.access(); });
    map.optional("home_assistant", into(settings.home_assistant));
    map.optional("discovery_prefix", prefix_into(settings.discovery_prefix));
    map.finish();
    if (settings.client.username.empty() && !settings.client.password.empty()) {
        section.require("password").fail("'password' needs 'username'");
    }
    match_format(section, settings);
    return settings;
}

} // namespace

Settings parse_settings(const Node& section) {
    return parse_with(section, {});
}

Settings parse_destination(const Node& entry) {
    return parse_with(entry, {.id = entry.key(),
                              // Every 10 s would take about 40 MB a month on a metered link.
                              .client = {.keep_alive = std::chrono::minutes(1)},
                              .access = Access::read,
                              .home_assistant = false});
}

} // namespace busbar::mqtt
