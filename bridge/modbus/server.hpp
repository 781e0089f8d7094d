#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "modbus/endpoint.hpp"
#include "modbus/exchange.hpp"
#include "support/async/task.hpp"

namespace busbar::modbus {

struct Incoming {
    std::uint8_t unit = 0;
    Pdu pdu;            ///< Never empty; otherwise unchecked: see `parse_request`.
    std::string client; ///< Its IP address; empty on a serial port.
};

/// Gives the reply, or none to stay silent. Each client's requests come one at a time, in order.
/// It is kept alive while a call is suspended. What it throws is answered with exception 04.
using RequestHandler = std::function<Task<std::optional<Pdu>>(Incoming)>;

struct ServerOptions {
    /// A client beyond this many is disconnected at once.
    std::size_t max_clients = 20'000;
    /// Decides by IP address who may connect; everyone, if empty.
    std::function<bool(const std::string& client)> admits;
    /// A client that has sent no request for this long is disconnected.
    std::optional<Duration> idle_limit;
};

/// Serves Modbus requests in any framing, on a TCP port or a serial port, from its construction
/// to its destruction. The Asio thread only; destroy it before its io_context.
class Server {
public:
    /// Throws Error (offline) if the port cannot be opened.
    Server(const asio::any_io_executor& executor, const Endpoint& endpoint, RequestHandler handler,
           ServerOptions options = {});
    Server(const Server&) = delete;
    Server& operator=(const Server&) = delete;
    ~Server();

    /// With the port that was bound, if port 0 was asked for.
    const Endpoint& endpoint() const;

private:
    class State;
    std::shared_ptr<State> state_;
};

} // namespace busbar::modbus
