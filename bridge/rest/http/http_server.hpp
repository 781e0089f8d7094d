#pragma once

#include <memory>

#include "rest/http/host_port.hpp"
#include "rest/http/message.hpp"
#include "rest/http/tls_context.hpp"

namespace busbar::rest {

/// cpp-httplib's server, with a thread for each connection. Any thread may call it.
class HttpServer {
public:
    /// Starts to serve at once. Throws std::runtime_error if it cannot listen.
    HttpServer(const HostPort& address, TlsContext tls, RequestHandler handler);
    /// Stops, and joins the threads.
    ~HttpServer();

    int port() const;
    /// Applies to new connections.
    void replace_tls(TlsContext tls);
    /// Does not block.
    void stop();

private:
    class Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace busbar::rest
