#pragma once

#include <array>
#include <cstdint>

#include "bus/scan_listener.hpp"
#include "bus/trace.hpp"

namespace busbar::bus {

/// Counts and traces the traffic of one bus.
class Monitor {
public:
    Monitor(modbus::Framing framing, std::size_t trace_size, Instant now);

    void sent(std::uint8_t unit_id, modbus::ByteView frame, bool secret, bool scanning,
              Instant now);
    /// `bytes` is empty if no reply arrived.
    void received(std::uint8_t unit_id, modbus::ByteView bytes, Fault fault, Instant now);
    void count(Fault fault);
    void set_scan_listener(ScanListener listener) { scan_listener_ = std::move(listener); }
    void record_latency(Duration latency);
    /// Records that the bus was busy for `duration`, which ends now.
    void record_busy_time(Duration duration, Instant now);

    /// How many requests have been answered.
    std::int64_t answers() const { return answers_; }
    /// Fills in only the counters and the load.
    Report report(Instant now) const;
    std::vector<TracedFrame> trace(Instant now) const { return trace_.frames(framing_, now); }

private:
    modbus::Framing framing_;
    Trace trace_;
    Report counters_;
    std::array<std::int64_t, fault_names.all.size()> faults_{};
    Instant started_;
    Instant last_busy_;
    double load_ = 0; ///< An exponential moving average, as of `last_busy_`.
    bool reply_is_secret_ = false;
    std::uint8_t asked_unit_id_ = 0;
    bool scanning_ = false; ///< The last request was part of a scan.
    ScanListener scan_listener_;
    Instant mask_stray_frames_until_{};
    std::int64_t answers_ = 0;
};

} // namespace busbar::bus
