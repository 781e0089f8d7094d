#pragma once

#include <optional>
#include <string_view>

#include "modbus/server.hpp"
#include "support/async/lock.hpp"

namespace busbar::simulator {

/// The habits of cheap gateways and converters, put between a server and its simulated devices.
/// The Asio thread only.
class SimulatedGateway {
public:
    /// `options` are `KEY=VALUE,…`. Throws Error (bad_argument).
    SimulatedGateway(async::EventLoop loop, std::string_view options, modbus::Framing framing,
                     modbus::ClientRequestHandler devices);

    Task<std::optional<modbus::Pdu>> answer(modbus::ClientRequest request);
    modbus::ServerOptions server_options() const;

private:
    async::EventLoop loop_;
    modbus::ClientRequestHandler devices_;
    async::Signal signal_{loop_};
    async::Lock serial_line_{signal_};
    modbus::ServerOptions server_options_;
    Duration timeout_{};
    Duration delay_{};
    bool silent_ = false;
    bool extra_register_ = false;
};

} // namespace busbar::simulator
