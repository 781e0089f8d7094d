#pragma once

#include <vector>

#include "modbus/pdu.hpp"

namespace busbar::bus {

struct AddressedRequest {
    std::uint8_t unit_id = 0;
    modbus::ByteView pdu;
};

/// Whether the replies to two requests have the same function code and size.
bool same_shape(modbus::ByteView left, modbus::ByteView right);

/// The reads without a transaction id that timed out, and whose replies may arrive much later.
///
/// Such a reply can be mistaken for the reply to another read of the same shape. A device answers
/// in order. So once it has answered a read of another shape, the barrier, only a converter can
/// still hold the overdue reply.
class OverdueReplies {
public:
    void add(AddressedRequest request, Instant now, Instant until);
    void on_reply(modbus::ByteView request);
    void on_late_reply(modbus::ByteView reply);
    void on_unanswered_barrier();

    /// Whether this may be the reply to one of the overdue reads.
    bool explains(modbus::ByteView reply) const;
    /// Whether the reply to another request could pass for the reply to this one.
    bool may_pass_for(AddressedRequest request, Instant now) const;
    bool needs_barrier(AddressedRequest request, Instant now) const;

private:
    struct OverdueRead {
        std::uint8_t unit_id;
        modbus::Pdu request;
        Instant until;
        bool passed_barrier = false;

        bool may_pass_for(AddressedRequest other, Instant now) const;
    };

    std::vector<OverdueRead> overdue_;
    int unanswered_barriers_ = 0;
    bool replied_late_ = false;
};

} // namespace busbar::bus
