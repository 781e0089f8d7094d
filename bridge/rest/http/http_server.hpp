#pragma once

#include <memory>

#include "rest/http/host_port.hpp"
#include "rest/http/message.hpp"
#include "rest/http/tls_context.hpp"

namespace busbar::rest {

/// cpp-httplib's server, with a thread for each connection. Any thread may call it.
class HttpServer {
public:
    /// Stops, and joins the threads.
    virtual ~HttpServer() = default;

    virtual int port() const = 0;
    /// Applies to new connections.
    virtual void replace_tls(TlsContext tls) = 0;
    /// Does not block.
    virtual void stop() = 0;
};

/// Throws std::runtime_error if it cannot listen.
std::unique_ptr<HttpServer> start_http_server(const HostPort& address, TlsContext tls,
                                              RequestHandler handler);

} // namespace busbar::rest
