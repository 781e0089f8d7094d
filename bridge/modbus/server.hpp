#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "modbus/endpoint.hpp"
#include "modbus/exchange.hpp"
#include "support/async/event_loop.hpp"

namespace busbar::modbus {

class Link;

struct ClientRequest {
    std::uint8_t unit_id = 0;
    Pdu pdu;            ///< Never empty, but not validated: see `parse_request`.
    std::string client; ///< The client's IP address. Empty on a serial port.
};

/// Returns the reply, or none to send no reply. Each client's requests are handled one at a time,
/// in order. The handler is kept alive while a call is suspended. If the handler throws, the client
/// gets Modbus exception 04.
using ClientRequestHandler = std::function<Task<std::optional<Pdu>>(ClientRequest)>;

struct ServerOptions {
    /// A further client replaces the client that has been idle longest. It is disconnected at once
    /// if all the clients wait for replies.
    std::size_t max_clients = 20'000;
    /// Decides by IP address which clients may connect. If it is empty, every client may connect.
    std::function<bool(const std::string& client)> is_allowed;
    /// A client that has sent no request for this long is disconnected.
    std::optional<Duration> idle_timeout;

    // The simulator imitates flawed converters with these. Each may be empty.

    /// Runs on each new connection, before its first request.
    std::function<Task<>(Link&)> on_connect;
    std::function<void(Bytes& frame)> alter_reply;
    /// Replaces the plain sending of a reply on a connection or a serial port.
    std::function<Task<>(Link&, Bytes frame)> send_reply;
};

/// Serves Modbus requests in any framing, from its construction to its destruction. For an
/// endpoint that is dialled in to, the server is the one that dials. The Asio thread only; destroy
/// it before its io_context.
class Server {
public:
    /// Throws Error (offline) if the port cannot be opened.
    Server(async::EventLoop loop, const Endpoint& endpoint, ClientRequestHandler handler,
           ServerOptions options = {});
    Server(const Server&) = delete;
    Server& operator=(const Server&) = delete;
    ~Server();

    /// If port 0 was requested, this has the port that was bound.
    const Endpoint& endpoint() const;

private:
    class Impl;
    std::shared_ptr<Impl> impl_;
};

} // namespace busbar::modbus
