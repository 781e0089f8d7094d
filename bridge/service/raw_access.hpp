#pragma once

#include <string>

#include "modbus/exchange.hpp"
#include "support/async/task.hpp"

namespace busbar::service {

/// A request of another Modbus client, on a shared bus.
struct RawRequest {
    std::string bus;
    int unit_id = 0;
    modbus::Pdu pdu;
    std::string client;     ///< Its address, for the audit record.
    bool may_write = false; ///< The share's `write` setting.
};

/// Lets other clients use a bus under the service's safety rules. The Asio thread only.
class RawAccess {
public:
    virtual ~RawAccess() = default;

    /// The device's reply, or an exception reply that stands for a refusal or a timeout.
    virtual Task<modbus::Pdu> forward(RawRequest request) = 0;
};

} // namespace busbar::service
