#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>

#include "bus/overdue_replies.hpp"
#include "modbus/pdu.hpp"

namespace busbar::bus {

/// What a bus knows about one device from its past replies.
///
/// An RTU or ASCII reply does not say which request it answers. So while a late reply from a device
/// is still possible, that device gets no other request with the same function code. Requests to
/// other devices continue.
class DeviceHistory {
public:
    /// Forgets the unanswered requests whose replies can no longer arrive.
    void on_first_attempt(Instant now);
    /// `latency` runs from the end of the request to the start of the reply.
    void on_reply(modbus::ByteView request, modbus::ByteView reply, Duration latency, Instant now);
    /// Records that a request got no reply. The reply may still arrive late.
    void on_no_reply(modbus::ByteView request);
    /// Replies to unanswered requests may arrive until this time.
    void expect_late_replies(Instant until);
    /// Returns whether an unexpected reply belongs to an unanswered request, and records it if so.
    bool match_late_reply(modbus::ByteView reply);
    /// From when the reply to this request cannot be confused with a late reply.
    Instant free_at(modbus::ByteView request, bool is_repeat) const;

    bool repeats_last_reply(modbus::ByteView reply) const;
    /// Whether this may be a duplicate of the reply to the previous, different request.
    bool may_be_duplicate(modbus::ByteView request, modbus::ByteView reply) const;
    /// Records that a second read has confirmed such a reply.
    void on_confirmed() { confirmations_ = std::min(confirmations_ + 1, usual_after); }
    bool equal_replies_are_usual() const { return confirmations_ == usual_after; }

    /// Records that a duplicate reply arrived after the next request was sent.
    void on_late_duplicate(Instant now);
    bool sends_late_duplicates(Instant now) const { return now < late_duplicates_until_; }

    OverdueReplies& overdue() { return overdue_; }

    /// The last request got no reply from the device.
    bool silent() const { return silent_; }
    void on_silence() { silent_ = true; }
    Instant last_answered() const { return last_answered_; }
    /// The slowest of the recent latencies.
    Duration latency() const { return latency_.value_or(Duration()); }
    /// Counts a probe, and returns the shorter timeout that applies if other requests are waiting.
    /// Returns none if this probe gets the full timeout.
    std::optional<Duration> start_probe();

private:
    static constexpr int usual_after = 8;

    OverdueReplies overdue_;
    bool silent_ = false;
    int confirmations_ = 0;
    std::optional<Duration> latency_;
    unsigned probes_ = 0; ///< Since the last answer.
    bool replied_late_ = false;

    int unanswered_ = 0;
    std::uint32_t unanswered_functions_ = 0;
    std::size_t unanswered_request_ = 0; ///< A hash, as are the two below.
    Instant late_replies_until_{};

    std::size_t last_request_ = 0;
    std::size_t last_reply_ = 0;
    Instant last_answered_{};
    Instant late_duplicates_until_{};
};

using DeviceHistories = std::map<std::uint8_t, DeviceHistory>;

/// The longest time for which a probe with a shorter timeout delays other requests.
inline constexpr Duration max_probe_time = std::chrono::milliseconds(280);

} // namespace busbar::bus
