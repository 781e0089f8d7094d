#pragma once

#include <memory>
#include <utility>

#include "rest/http/host_port.hpp"

struct ssl_ctx_st;

namespace busbar::rest {

/// Owns a file descriptor.
class Descriptor {
public:
    /// Throws std::system_error for the -1 of a call that failed.
    explicit Descriptor(int number);
    Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
    Descriptor& operator=(Descriptor&&) = delete;
    ~Descriptor();

    int get() const { return number_; }

private:
    int number_;
};

/// A non-blocking socket that has the port to itself. Throws std::runtime_error.
Descriptor listen_at(const HostPort& address);
int local_port(const Descriptor& socket);

/// Null for plain HTTP.
using TlsContext = std::shared_ptr<ssl_ctx_st>;

/// Throws std::runtime_error.
TlsContext load_tls(const TlsFiles& files);

} // namespace busbar::rest
