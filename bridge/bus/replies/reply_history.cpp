#include "bus/replies/reply_history.hpp"

#include <string_view>

namespace busbar::bus {

namespace {

using modbus::ByteView;

constexpr Duration late_duplicate_memory = std::chrono::minutes(1);

std::size_t hash(ByteView bytes) {
    return std::hash<std::string_view>()(
        {reinterpret_cast<const char*>(bytes.data()), bytes.size()});
}

std::size_t hash(AddressedRequest request) {
    return hash(request.pdu) + request.unit_id;
}

/// A function code and its exception reply have the same bit.
std::uint32_t function_bit(ByteView pdu) {
    return 1U << (pdu.front() % 32);
}

} // namespace

void ReplyHistory::on_reply(AddressedRequest request, ByteView reply) {
    last_request_ = hash(request);
    last_reply_ = hash(reply);
}

void ReplyHistory::on_first_attempt(Instant now) {
    if (now >= late_replies_until_) {
        unanswered_ = 0;
        unanswered_functions_ = 0;
    }
}

void ReplyHistory::on_no_reply(AddressedRequest request) {
    unanswered_functions_ |= function_bit(request.pdu);
    unanswered_request_ = hash(request);
    ++unanswered_;
}

void ReplyHistory::expect_late_replies(Instant until) {
    late_replies_until_ = std::max(late_replies_until_, until);
}

bool ReplyHistory::match_late_reply(ByteView reply) {
    overdue_.on_late_reply(reply);
    if (unanswered_ == 0 || (unanswered_functions_ & function_bit(reply)) == 0) {
        return false;
    }
    --unanswered_;
    last_request_ = unanswered_request_;
    last_reply_ = hash(reply);
    return true;
}

Instant ReplyHistory::free_at(AddressedRequest request, bool is_repeat) const {
    // A late reply does not end the wait, because it may have been a duplicate of another reply.
    const bool confusable = (unanswered_functions_ & function_bit(request.pdu)) != 0;
    // If the same request is sent again, a late reply to it is still a correct reply.
    const bool same_request = is_repeat && hash(request) == unanswered_request_;
    return confusable && !same_request ? late_replies_until_ : Instant();
}

bool ReplyHistory::repeats_last_reply(ByteView reply) const {
    return hash(reply) == last_reply_;
}

bool ReplyHistory::may_be_duplicate(AddressedRequest request, ByteView reply) const {
    return repeats_last_reply(reply) && hash(request) != last_request_;
}

void ReplyHistory::on_late_duplicate(Instant now) {
    late_duplicates_until_ = now + late_duplicate_memory;
}

} // namespace busbar::bus
