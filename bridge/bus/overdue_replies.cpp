#include "bus/overdue_replies.hpp"

#include <algorithm>
#include <utility>

#include "modbus/pdu.hpp"

namespace busbar::bus {
namespace {

constexpr std::size_t max_overdue = 16;
/// A device that never replies late, and ignores the barrier this often, lacks those registers.
constexpr int max_unanswered_barriers = 4;

bool same_shape(modbus::ByteView left, modbus::ByteView right) {
    return left.front() == right.front() && modbus::reply_size(left) == modbus::reply_size(right);
}

} // namespace

bool OverdueReplies::OverdueRead::may_pass_for(modbus::ByteView other, Instant now) const {
    return now < until && same_shape(request, other) && !std::ranges::equal(request, other);
}

void OverdueReplies::add(const modbus::Pdu& request, Instant now, Instant until) {
    std::erase_if(overdue_, [now](const OverdueRead& read) { return read.until <= now; });
    if (overdue_.empty()) {
        replied_late_ = false;
    } else if (overdue_.size() == max_overdue) {
        overdue_.erase(overdue_.begin());
    }
    // The reply to a write names its address, so it cannot pass for another reply.
    if (modbus::parse_request(request).read) {
        overdue_.push_back({request, until});
    }
}

void OverdueReplies::on_reply(const modbus::Request& request) {
    // The reply may belong to the oldest overdue read of this shape. So it shows only that the
    // reads before that one are over, and the reply to this request takes its place as overdue.
    const auto answered = std::ranges::find_if(
        overdue_, [&](const OverdueRead& read) { return same_shape(read.request, request.pdu); });
    for (OverdueRead& read : std::ranges::subrange(overdue_.begin(), answered)) {
        unanswered_barriers_ = std::exchange(read.passed_barrier, true) ? unanswered_barriers_ : 0;
    }
    if (answered != overdue_.end()) {
        std::rotate(answered, answered + 1, overdue_.end());
    }
    if (request.repeatable && !request.secret && modbus::only_reads(request.pdu.front())) {
        if (!last_read_.empty() && !same_shape(last_read_, request.pdu)) {
            other_read_.swap(last_read_);
        }
        last_read_ = request.pdu;
    }
}

void OverdueReplies::on_late_reply(modbus::ByteView reply) {
    const auto found = std::ranges::find_if(overdue_, [reply](const OverdueRead& read) {
        return modbus::answers(reply, read.request);
    });
    replied_late_ = replied_late_ || found != overdue_.end();
}

void OverdueReplies::on_unanswered_barrier() {
    if (++unanswered_barriers_ >= max_unanswered_barriers && !replied_late_) {
        unanswered_barriers_ = 0;
        for (OverdueRead& read : overdue_) {
            read.passed_barrier = true;
        }
    }
}

bool OverdueReplies::may_pass_for(modbus::ByteView request, Instant now) const {
    return std::ranges::any_of(
        overdue_, [&](const OverdueRead& read) { return read.may_pass_for(request, now); });
}

std::optional<modbus::Pdu> OverdueReplies::barrier_for(const modbus::Pdu& request,
                                                       Instant now) const {
    if (std::ranges::none_of(overdue_, [&](const OverdueRead& read) {
            return !read.passed_barrier && read.may_pass_for(request, now);
        })) {
        return std::nullopt;
    }
    for (const modbus::Pdu* known : {&last_read_, &other_read_}) {
        if (!known->empty() && !same_shape(*known, request)) {
            return *known;
        }
    }
    // An exception is an answer too, so the device does not need to have these registers.
    std::optional<modbus::Block> block =
        last_read_.empty() ? std::nullopt : modbus::parse_request(last_read_).read;
    if (!block) {
        return std::nullopt;
    }
    const bool bits =
        block->table == modbus::Table::coil || block->table == modbus::Table::discrete;
    const std::uint16_t least = bits ? 8 : 1;
    block->count = block->count > least ? least : least + 1;
    return modbus::read_request(*block);
}

} // namespace busbar::bus
