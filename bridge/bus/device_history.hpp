#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>

#include "modbus/pdu.hpp"

namespace busbar::bus {

/// What a line knows of one unit from its past replies.
///
/// An RTU or ASCII reply does not say which request it answers. So while a unit may still owe a
/// reply, it is asked nothing else with the same function; other units carry on.
class UnitHistory {
public:
    /// A request goes out for the first time: replies that are overdue are written off.
    void asked_anew(Instant now);
    /// `latency` runs from the end of the request to the start of the reply.
    void answered(modbus::ByteView request, modbus::ByteView reply, Duration latency, Instant now);
    /// A request went unanswered, so its reply may yet come.
    void missed(modbus::ByteView request);
    /// Replies that are owed may come until then.
    void expect_late_replies(Instant until);
    /// Takes note of a reply that nobody waits for, and says whether it was owed.
    bool heard_stray(modbus::ByteView reply);
    /// When the request's reply could no longer be confused with an owed one.
    Instant free_at(modbus::ByteView request, bool is_repeat) const;

    bool repeats_last_reply(modbus::ByteView reply) const;
    /// Whether this may be a second copy of the reply that another request has just had.
    bool may_be_double(modbus::ByteView request, modbus::ByteView reply, Instant now) const;

    /// A second copy has come after the next request had left.
    void doubled_late(Instant now);
    bool doubles_late(Instant now) const { return now < doubles_late_until_; }

    /// The slowest of the recent latencies.
    Duration latency() const { return latency_.value_or(Duration()); }
    /// Counts a probe, and says how long it should wait before giving way; none if it should not.
    std::optional<Duration> start_probe();

private:
    std::optional<Duration> latency_;
    unsigned probes_ = 0; ///< Since the last answer.
    bool heard_late_ = false;

    int owed_ = 0;
    std::uint32_t owed_functions_ = 0;
    std::size_t owed_request_ = 0; ///< A hash, as are the two below.
    Instant owed_until_{};

    std::size_t last_request_ = 0;
    std::size_t last_reply_ = 0;
    Instant last_answered_{};
    Instant doubles_late_until_{};
};

using UnitHistories = std::map<std::uint8_t, UnitHistory>;

/// The most line time that a probe takes from others.
inline constexpr Duration probe_limit = std::chrono::milliseconds(280);

} // namespace busbar::bus
