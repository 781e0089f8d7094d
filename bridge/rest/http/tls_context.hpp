#pragma once

#include <memory>
#include <string>

struct ssl_ctx_st;

namespace busbar::rest {

/// The paths of two PEM files.
struct TlsFiles {
    std::string certificate;
    std::string key;

    bool operator==(const TlsFiles&) const = default;
};

/// Null for plain HTTP.
using TlsContext = std::shared_ptr<ssl_ctx_st>;

/// Throws std::runtime_error.
TlsContext load_tls(const TlsFiles& files);

} // namespace busbar::rest
