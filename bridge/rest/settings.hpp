#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/access.hpp"
#include "rest/http/host_port.hpp"
#include "rest/http/tls_context.hpp"
#include "yaml/node.hpp"

namespace busbar::rest {

struct Token {
    std::string name;
    std::string secret;
    Access access = Access::read;

    bool operator==(const Token&) const = default;
};

/// The part of the settings that needs a restart, except for other TLS files.
struct Listener {
    HostPort address;
    std::optional<TlsFiles> tls;

    bool operator==(const Listener&) const = default;
};

/// The config's `http` section.
struct Settings {
    HostPort listen{"127.0.0.1", 8080};
    std::optional<TlsFiles> tls;
    std::vector<Token> tokens;
    /// The DNS names of the bridge, in lower case, in addition to the machine's own name.
    std::vector<std::string> hosts;
    /// The origins of other sites' pages that may call the API, as a browser writes them.
    std::vector<std::string> cors;

    Listener listener() const { return {listen, tls}; }
    bool operator==(const Settings&) const = default;
};

/// Throws FileError. File names are taken relative to the config file.
Settings parse_settings(const yaml::Node& section);

} // namespace busbar::rest
