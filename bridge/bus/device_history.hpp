#pragma once

#include <cstdint>
#include <map>
#include <optional>

#include "bus/replies/reply_history.hpp"

namespace busbar::bus {

/// Whether one device answers, how fast, and which reads it has answered.
class DeviceHistory {
public:
    /// `latency` runs from the end of the request to the start of the reply.
    void on_reply(const modbus::Request& request, modbus::ByteView reply, Duration latency,
                  Instant now);
    void on_late_reply() { replied_late_ = true; }
    void on_silence() { silent_ = true; }

    /// The last request got no reply from the device.
    bool silent() const { return silent_; }
    bool has_answered() const { return latency_.has_value(); }
    bool answered_last_time() const { return has_answered() && !silent_; }
    Instant last_answered() const { return last_answered_; }
    /// The slowest of the recent latencies.
    Duration latency() const { return latency_.value_or(Duration()); }
    /// Counts a probe, and returns the shorter timeout that applies if other requests are waiting.
    /// Returns none if this probe gets the full timeout.
    std::optional<Duration> start_probe();

    /// A read that does no harm, and whose reply cannot pass for the reply to `request`. None if
    /// the device has answered no read yet.
    std::optional<modbus::Pdu> read_unlike(modbus::ByteView request) const;

private:
    bool silent_ = false;
    bool replied_late_ = false;
    unsigned probes_ = 0; ///< Since the last answer.
    std::optional<Duration> latency_;
    Instant last_answered_{};
    /// Two reads of different shapes that the device has answered.
    modbus::Pdu last_read_;
    modbus::Pdu other_read_;
};

/// What a bus knows from past replies, by unit id.
class Histories {
public:
    /// If a reply's unit id cannot be trusted, all devices have one ReplyHistory.
    explicit Histories(bool trusts_unit_ids) : trusts_unit_ids_(trusts_unit_ids) {}

    DeviceHistory& device(std::uint8_t unit_id) { return entries_[unit_id].device; }
    ReplyHistory& replies(std::uint8_t unit_id) {
        return entries_[trusts_unit_ids_ ? unit_id : 0].replies;
    }

private:
    struct Entry {
        DeviceHistory device;
        ReplyHistory replies;
    };

    bool trusts_unit_ids_;
    std::map<std::uint8_t, Entry> entries_;
};

/// The longest time for which a probe with a shorter timeout delays other requests.
inline constexpr Duration max_probe_time = std::chrono::milliseconds(280);

} // namespace busbar::bus
