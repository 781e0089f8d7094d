#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "bus/replies/overdue_replies.hpp"

namespace busbar::bus {

/// The replies that could be mistaken for a device's next reply.
///
/// Without a transaction id, a reply does not say which request it answers. So while a late reply
/// from a device is still possible, that device gets no other request with the same function code.
/// Requests to other devices continue.
class ReplyHistory {
public:
    /// Forgets the unanswered requests whose replies can no longer arrive.
    void on_first_attempt(Instant now);
    void on_reply(AddressedRequest request, modbus::ByteView reply);
    /// Records that a request got no reply. The reply may still arrive late.
    void on_no_reply(AddressedRequest request);
    /// Replies to unanswered requests may arrive until this time.
    void expect_late_replies(Instant until);
    /// Returns whether an unexpected reply belongs to an unanswered request, and records it if so.
    bool match_late_reply(modbus::ByteView reply);
    /// From when the reply to this request cannot be confused with a late reply.
    Instant free_at(AddressedRequest request, bool is_repeat) const;

    bool repeats_last_reply(modbus::ByteView reply) const;
    /// Whether this may be a duplicate of the reply to the previous, different request.
    bool may_be_duplicate(AddressedRequest request, modbus::ByteView reply) const;
    /// Records that a second read has confirmed such a reply.
    void on_confirmed() { confirmations_ = std::min(confirmations_ + 1, usual_after); }
    bool equal_replies_are_usual() const { return confirmations_ == usual_after; }

    /// Records that a duplicate reply arrived after the next request was sent.
    void on_late_duplicate(Instant now);
    bool sends_late_duplicates(Instant now) const { return now < late_duplicates_until_; }

    OverdueReplies& overdue() { return overdue_; }

private:
    static constexpr int usual_after = 8;

    OverdueReplies overdue_;
    int confirmations_ = 0;

    int unanswered_ = 0;
    std::uint32_t unanswered_functions_ = 0;
    std::size_t unanswered_request_ = 0; ///< A hash, as are the two below.
    Instant late_replies_until_{};

    std::size_t last_request_ = 0;
    std::size_t last_reply_ = 0;
    Instant late_duplicates_until_{};
};

} // namespace busbar::bus
