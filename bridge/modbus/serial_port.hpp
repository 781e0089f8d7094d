#pragma once

#include "modbus/endpoint.hpp"
#include "model/error.hpp"

namespace busbar::modbus {

/// Another program has the serial port open.
class PortInUse : public Error {
public:
    explicit PortInUse(const std::string& message) : Error(ErrorCode::offline, message) {}
};

/// Opens, locks and sets up the port, and returns its non-blocking descriptor.
/// Throws Error (offline) with advice on what to try.
int open_serial_port(const Endpoint& endpoint);
/// Lets other programs open the port again. Call it before the descriptor is closed.
void release_serial_port(int descriptor);
/// Returns true if the port's settings had changed, and are now the endpoint's again.
bool restore_serial_settings(int descriptor, const Endpoint& endpoint);

} // namespace busbar::modbus
