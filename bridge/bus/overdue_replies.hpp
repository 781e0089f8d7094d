#pragma once

#include <optional>
#include <vector>

#include "modbus/bytes.hpp"
#include "modbus/exchange.hpp"

namespace busbar::bus {

/// The reads of one RTU or ASCII device that timed out, and whose replies may arrive much later.
///
/// Such a reply can be mistaken for the reply to another read of the same shape, which means the
/// same function code and reply size. A device answers in order. So once it has answered a read of
/// another shape, the barrier, only a converter can still hold the overdue reply.
class OverdueReplies {
public:
    void add(const modbus::Pdu& request, Instant now, Instant until);
    void on_reply(const modbus::Request& request);
    void on_late_reply(modbus::ByteView reply);
    void on_unanswered_barrier();

    /// Whether the reply to another request could pass for the reply to this one.
    bool may_pass_for(modbus::ByteView request, Instant now) const;
    /// The read that must be answered before this request is sent, if there is one.
    std::optional<modbus::Pdu> barrier_for(const modbus::Pdu& request, Instant now) const;

private:
    struct OverdueRead {
        modbus::Pdu request;
        Instant until;
        bool passed_barrier = false;

        bool may_pass_for(modbus::ByteView other, Instant now) const;
    };

    std::vector<OverdueRead> overdue_;
    /// Two reads of different shapes that the device has answered.
    modbus::Pdu last_read_;
    modbus::Pdu other_read_;
    int unanswered_barriers_ = 0;
    bool replied_late_ = false;
};

} // namespace busbar::bus
