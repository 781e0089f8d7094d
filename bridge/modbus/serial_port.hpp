#pragma once

#include "modbus/endpoint.hpp"

namespace busbar::modbus {

/// Opens, locks and sets up the port, and returns its non-blocking descriptor.
/// Throws Error (offline) with advice on what to try.
int open_serial_port(const Endpoint& endpoint);

} // namespace busbar::modbus
