#pragma once

#include <cstdint>
#include <optional>
#include <set>

#include "bus/arbiter.hpp"
#include "device/factory.hpp"
#include "scan/scan_result.hpp"
#include "support/async/event_loop.hpp"

namespace busbar::scan {

/// Finds out whether a device answers at a unit id, and which model it is. The detector only reads.
/// The Asio thread only.
class DeviceDetector {
public:
    /// `timeout` must be at least the arbiter's timeout. On a `noisy` bus, a damaged frame does not
    /// show that a device is present.
    DeviceDetector(async::EventLoop loop, bus::Arbiter& arbiter,
                   const device::Recogniser& recognise, Duration timeout, bool noisy)
        : loop_(loop), arbiter_(arbiter), recognise_(recognise), timeout_(timeout), noisy_(noisy) {}

    /// Returns none if no device answers. A `slow` device gets a much longer timeout.
    /// Throws Error if the link fails.
    Task<std::optional<FoundDevice>> detect(std::uint8_t unit_id, bool slow);
    /// Searches the bus's trace for replies that arrived after their timeout. Call it often,
    /// because the trace is short.
    void collect_late_replies();
    const std::set<std::uint8_t>& late_unit_ids() const { return late_unit_ids_; }

private:
    enum class ResponseKind { nothing, damaged, reply };

    Task<ResponseKind> send_request(std::uint8_t unit_id, modbus::Pdu pdu, Duration timeout);
    Task<> identify(FoundDevice& found, Duration timeout);
    int damaged_replies(int unit_id) const;

    async::EventLoop loop_;
    bus::Arbiter& arbiter_;
    const device::Recogniser& recognise_;
    Duration timeout_;
    bool noisy_;
    std::set<std::uint8_t> late_unit_ids_;
    std::int64_t late_frames_ = 0;
};

} // namespace busbar::scan
