#pragma once

#include "service/fleet/raw_target.hpp"
#include "service/raw_access.hpp"

namespace busbar::service {

/// Forwards the requests of other Modbus clients under the rules for commands: a write needs access
/// and an audit record, no request interrupts a procedure, and no password is read.
class RawRequestForwarder : public RawAccess {
public:
    RawRequestForwarder(Context& context, const Fleet& fleet) : context_(context), fleet_(fleet) {}

    Task<modbus::Pdu> forward(RawRequest request) override;

private:
    Task<modbus::Reply> write(RawRequest request, Bus& its_bus, const RawTarget& target);
    static Task<modbus::Reply> send(RawRequest request, Bus& its_bus, const RawTarget& target,
                                    Instant deadline);

    Context& context_;
    const Fleet& fleet_;
};

} // namespace busbar::service
