#include "bus/replies/overdue_replies.hpp"

#include <algorithm>
#include <utility>

namespace busbar::bus {
namespace {

constexpr std::size_t max_overdue = 16;
/// A device that never replies late, and ignores the barrier this often, lacks those registers.
constexpr int max_unanswered_barriers = 4;

} // namespace

bool same_shape(modbus::ByteView left, modbus::ByteView right) {
    return left.front() == right.front() && modbus::reply_size(left) == modbus::reply_size(right);
}

bool OverdueReplies::OverdueRead::may_pass_for(AddressedRequest other, Instant now) const {
    return now < until && same_shape(request, other.pdu) &&
           (unit_id != other.unit_id || !std::ranges::equal(request, other.pdu));
}

void OverdueReplies::add(AddressedRequest request, Instant now, Instant until) {
    std::erase_if(overdue_, [now](const OverdueRead& read) { return read.until <= now; });
    if (overdue_.empty()) {
        replied_late_ = false;
    } else if (overdue_.size() == max_overdue) {
        overdue_.erase(overdue_.begin());
    }
    // The reply to a write names its address, so it cannot pass for another reply.
    if (modbus::parse_request(request.pdu).read) {
        overdue_.push_back({request.unit_id, {request.pdu.begin(), request.pdu.end()}, until});
    }
}

void OverdueReplies::on_reply(modbus::ByteView request) {
    // The reply may belong to the oldest overdue read of this shape. So it shows only that the
    // reads before that one are over, and the reply to this request takes its place as overdue.
    const auto answered = std::ranges::find_if(
        overdue_, [&](const OverdueRead& read) { return same_shape(read.request, request); });
    for (OverdueRead& read : std::ranges::subrange(overdue_.begin(), answered)) {
        unanswered_barriers_ = std::exchange(read.passed_barrier, true) ? unanswered_barriers_ : 0;
    }
    if (answered != overdue_.end()) {
        std::rotate(answered, answered + 1, overdue_.end());
    }
}

bool OverdueReplies::explains(modbus::ByteView reply) const {
    return std::ranges::any_of(overdue_, [reply](const OverdueRead& read) {
        return modbus::answers(reply, read.request);
    });
}

void OverdueReplies::on_late_reply(modbus::ByteView reply) {
    replied_late_ = replied_late_ || explains(reply);
}

void OverdueReplies::on_unanswered_barrier() {
    if (++unanswered_barriers_ >= max_unanswered_barriers && !replied_late_) {
        unanswered_barriers_ = 0;
        for (OverdueRead& read : overdue_) {
            read.passed_barrier = true;
        }
    }
}

bool OverdueReplies::may_pass_for(AddressedRequest request, Instant now) const {
    return std::ranges::any_of(
        overdue_, [&](const OverdueRead& read) { return read.may_pass_for(request, now); });
}

bool OverdueReplies::needs_barrier(AddressedRequest request, Instant now) const {
    return std::ranges::any_of(overdue_, [&](const OverdueRead& read) {
        return !read.passed_barrier && read.may_pass_for(request, now);
    });
}

} // namespace busbar::bus
