#include "bus/settings.hpp"

#include <filesystem>
#include <map>

#include <fmt/core.h>

#include "bus/key_hints.hpp"
#include "model/error.hpp"
#include "support/ip.hpp"
#include "support/text.hpp"
#include "support/url.hpp"
#include "yaml/map_reader.hpp"

namespace busbar::bus {

namespace {

using namespace std::chrono_literals;
using modbus::Endpoint;
using modbus::Framing;
using yaml::Node;

constexpr std::size_t most_named = 8;

/// Returns the result of `parse`. An Error from `parse` is reported at the node's line in the file.
auto parse_at(const Node& node, const auto& parse) {
    try {
        return parse();
    } catch (const Error& error) {
        node.fail(error.what());
    }
}

Duration duration_between(const Node& node, Duration min, Duration max) {
    const Duration duration = node.duration();
    if (duration < min || duration > max) {
        node.fail(fmt::format("'{}' must be between {} and {}", node.key(), to_string(min),
                              to_string(max)));
    }
    return duration;
}

/// The addresses that may connect to `host`. `listen` is where a missing list is reported.
std::vector<std::string> parse_allow(const Node& parent, const Node& listen,
                                     const std::string& host) {
    std::vector<std::string> networks;
    if (const Node* allow = parent.find("allow")) {
        for (const Node& network : allow->one_or_many()) {
            parse_at(network, [&] { return checked_networks({network.text()}, host); });
            networks.push_back(network.text());
        }
    }
    return parse_at(listen, [&] { return checked_networks(networks, host); });
}

Endpoint parse_endpoint(const Node& entry) {
    const Node& url = entry.require("url");
    Endpoint endpoint = parse_at(url, [&] { return modbus::parse_url(url.text()); });
    if (!endpoint.is_serial() && endpoint.port == 0) {
        url.fail("a bus needs a port other than 0");
    }
    if (endpoint.transport == modbus::Transport::dial_in) {
        endpoint.allow = parse_allow(entry, url, endpoint.host);
    } else if (const Node* allow = entry.find("allow")) {
        allow->fail("'allow' is for a converter that dials in, with a URL such as "
                    "rtu+listen://0.0.0.0:5020; for a shared bus it belongs under 'share'");
    }
    if (const Node* baud = entry.find("baud")) {
        endpoint.baud =
            parse_at(*baud, [&] { return modbus::checked_baud(baud->integer(1, 100'000'000)); });
    }
    if (const Node* format = entry.find("format")) {
        endpoint.format = parse_at(*format, [&] { return modbus::parse_format(format->text()); });
        if (endpoint.framing == Framing::rtu && endpoint.format.data_bits != 8) {
            format->fail("RTU needs 8 data bits; 7 are for ascii://");
        }
    }
    if (const Node* rs485 = entry.find("rs485")) {
        endpoint.rs485 = rs485->boolean();
        if (endpoint.rs485 && !endpoint.is_serial()) {
            rs485->fail("'rs485' is for a serial port of this computer");
        }
    }
    return endpoint;
}

Endpoint parse_listen(const Node& listen) {
    const std::string& address = listen.text();
    if (address.find(':') == std::string::npos || address.find("://") != std::string::npos) {
        listen.fail("'listen' takes an address and a port, such as 127.0.0.1:1502");
    }
    return parse_at(listen, [&] { return modbus::parse_url("tcp://" + address); });
}

ShareSettings parse_share(const Node& node) {
    node.allow_keys({"listen", "allow", "write", "max_clients", "max_load"});
    const Node& listen = node.require("listen");
    ShareSettings share{.listen = parse_listen(listen)};
    share.allow = parse_allow(node, listen, share.listen.host);
    if (const Node* write = node.find("write")) {
        share.write = write->boolean();
    }
    if (const Node* clients = node.find("max_clients")) {
        share.max_clients = static_cast<int>(clients->integer(1, 64));
    }
    if (const Node* load = node.find("max_load")) {
        share.max_load = static_cast<int>(load->integer(1, 100));
    }
    return share;
}

} // namespace

Settings parse_settings(const Node& entry) {
    if (!text::is_id(entry.key())) {
        entry.fail(
            fmt::format("the id '{}' may have only a-z, 0-9, _ and -, and at most 128 characters",
                        entry.key()));
    }
    yaml::MapReader map(entry, key_hints);
    map.allow({"url", "baud", "format", "timeout", "gap", "connect_delay", "retries", "echo",
               "rs485", "lenient", "allow", "share"});
    map.finish();
    Settings settings{.id = entry.key(), .endpoint = parse_endpoint(entry)};
    if (const Node* timeout = entry.find("timeout")) {
        settings.timeout = duration_between(*timeout, 1ms, 60s);
    }
    if (const Node* gap = entry.find("gap")) {
        settings.gap = duration_between(*gap, 0s, 10s);
    }
    if (const Node* delay = entry.find("connect_delay")) {
        settings.connect_delay = duration_between(*delay, 0s, Settings::longest_connect_delay);
    }
    if (const Node* lenient = entry.find("lenient")) {
        settings.lenient = lenient->boolean();
    }
    if (const Node* retries = entry.find("retries")) {
        settings.retries = static_cast<int>(retries->integer(0, 10));
    }
    if (const Node* echo = entry.find("echo")) {
        settings.echo = echo->boolean();
        if (settings.echo && settings.endpoint.framing == Framing::mbap) {
            echo->fail("Modbus TCP has no echo; 'echo' is for RTU and ASCII");
        }
    }
    if (const Node* share = entry.find("share")) {
        settings.share = parse_share(*share);
    }
    return settings;
}

std::vector<Settings> parse_buses(const Node& buses) {
    std::vector<Settings> all;
    std::map<std::string, std::string> users;
    const auto claim = [&](const Node& node, const std::string& port, const std::string& bus) {
        if (const auto [user, is_new] = users.emplace(port, bus); !is_new) {
            node.fail(fmt::format("the bus '{}' already uses {}", user->second, port));
        }
    };
    yaml::check_each(buses.entries(), [&](const Node& entry) {
        const Settings& bus = all.emplace_back(parse_settings(entry));
        if (bus.endpoint.is_serial() || bus.endpoint.transport == modbus::Transport::dial_in) {
            claim(entry.require("url"), "the port " + port_of(bus.endpoint), bus.id);
        }
        if (bus.share && bus.share->listen.port != 0) {
            claim(entry.require("share").require("listen"),
                  "the port " + port_of(bus.share->listen), bus.id);
        }
    });
    return all;
}

std::vector<std::string> checked_networks(std::vector<std::string> allow, const std::string& host) {
    for (const std::string& network : allow) {
        if (!ip::is_network(network)) {
            throw Error(ErrorCode::bad_argument,
                        fmt::format("'{}' is no IP address or network, such as 192.168.1.20 or "
                                    "192.168.1.0/24",
                                    network));
        }
    }
    if (allow.empty() && !ip::is_loopback(host)) {
        throw Error(ErrorCode::bad_argument,
                    "Modbus has no authentication, so an address beyond loopback needs 'allow', a "
                    "list of the addresses that may connect");
    }
    return allow;
}

std::vector<std::string> warnings_about(const std::vector<Settings>& buses) {
    std::vector<std::string> warnings;
    std::map<std::string, std::vector<std::string>> users;
    for (const Settings& bus : buses) {
        if (bus.endpoint.transport == modbus::Transport::tcp ||
            bus.endpoint.transport == modbus::Transport::udp) {
            users[port_of(bus.endpoint)].push_back("'" + bus.id + "'");
        }
        if (bus.lenient && !bus.ignores_headers()) {
            warnings.push_back(fmt::format(
                "bus {}: 'lenient' has no effect, because it is for Modbus TCP only", bus.id));
        }
    }
    for (const auto& [address, ids] : users) {
        if (ids.size() > 1) {
            warnings.push_back(fmt::format(
                "the buses {} all connect to {}. Many gateways take only one connection, and a "
                "transparent converter mixes up the replies; put these devices on one bus",
                text::join_some(ids, most_named), address));
        }
    }
    return warnings;
}

std::string port_of(const Endpoint& endpoint) {
    if (!endpoint.is_serial()) {
        const std::string host = text::lower(endpoint.host);
        return fmt::format("{}:{}", host == "localhost" ? "127.0.0.1" : url_host(host),
                           endpoint.port);
    }
    // A symbolic link is resolved, so that two names of one port are equal if the port is present.
    std::error_code error;
    const std::filesystem::path real = std::filesystem::weakly_canonical(endpoint.path, error);
    return error ? endpoint.path : real.string();
}

bool same_except_share(const Settings& left, const Settings& right) {
    Settings with_right_share = left;
    with_right_share.share = right.share;
    return with_right_share == right;
}

} // namespace busbar::bus
