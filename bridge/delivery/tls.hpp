#pragma once

#include <memory>
#include <string>
#include <vector>

#include "yaml/node.hpp"

struct ssl_ctx_st;

/// The key `tls` of a destination.
namespace busbar::delivery {

struct TlsSettings {
    std::string ca_file; ///< If empty, the system's certificates are used.
    std::string cert_file;
    std::string key_file;
    std::string key_password;
    std::vector<std::string> alpn;
    bool verify = true;

    bool operator==(const TlsSettings&) const = default;
};

/// Throws FileError. A relative path starts at the folder of the config file.
TlsSettings parse_tls(const yaml::Node& section);

using TlsContext = std::shared_ptr<ssl_ctx_st>;

/// Reads the files. Throws Error, which names the one that is wrong. The caller sets the host name.
TlsContext make_tls_context(const TlsSettings& tls);

/// Why the other side's certificate is refused, and what to try, for OpenSSL's verify result.
std::string certificate_problem(long verify_result);

} // namespace busbar::delivery
