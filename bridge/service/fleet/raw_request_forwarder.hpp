#pragma once

#include "service/fleet/fleet.hpp"
#include "service/raw_access.hpp"

namespace busbar::service {

/// Holds the requests of other Modbus clients to the rules that commands keep: no write without
/// access and an audit record, nothing inside a procedure, and no password.
class RawRequestForwarder : public RawAccess {
public:
    RawRequestForwarder(Context& context, const Fleet& fleet) : context_(context), fleet_(fleet) {}

    Task<modbus::Pdu> forward(RawRequest request) override;

private:
    Task<modbus::Reply> write(RawRequest request, Bus& line, Device* device);

    Context& context_;
    const Fleet& fleet_;
};

} // namespace busbar::service
