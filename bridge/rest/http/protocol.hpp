#pragma once

#include <memory>

#include "rest/http/http_connection.hpp"
#include "rest/http/message.hpp"

namespace busbar::rest {

/// Speaks HTTP on a connection, through cpp-httplib. Any thread may call it.
class Protocol {
public:
    Protocol(const Descriptor& listener, RequestHandler handler);
    ~Protocol();

    /// Takes what has arrived, and answers a request if that completes one. False once the
    /// connection is finished with.
    bool serve(HttpConnection& connection);

private:
    class Engine;
    std::unique_ptr<Engine> engine_;
};

} // namespace busbar::rest
