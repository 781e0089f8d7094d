#pragma once

#include <cstdint>
#include <optional>
#include <set>

#include "bus/arbiter.hpp"
#include "device/factory.hpp"
#include "scan/scan_result.hpp"

namespace busbar::scan {

/// Finds out, by reads alone, whether a unit is there and what it is. The Asio thread only.
class Examiner {
public:
    /// `timeout` is no shorter than the arbiter's. On a `noisy` line, garbage tells nothing.
    Examiner(bus::Arbiter& arbiter, const device::Recogniser& recognise, Duration timeout,
             bool noisy)
        : arbiter_(arbiter), recognise_(recognise), timeout_(timeout), noisy_(noisy) {}

    /// None for silence. A `slow` unit is given much longer. Throws Error if the link fails.
    Task<std::optional<FoundUnit>> examine(std::uint8_t unit, bool slow);
    /// Looks in the bus's trace, which is short, for replies that came after their timeout.
    void note_late_units();
    const std::set<std::uint8_t>& late_units() const { return late_units_; }

private:
    enum class Heard { nothing, garbage, reply };

    Task<Heard> knock(std::uint8_t unit, modbus::Pdu pdu, Duration timeout);
    Task<> identify(FoundUnit& found, bool has_report, Duration timeout);
    int garbled_replies(int unit) const;

    bus::Arbiter& arbiter_;
    const device::Recogniser& recognise_;
    Duration timeout_;
    bool noisy_;
    std::set<std::uint8_t> late_units_;
    std::int64_t late_frames_ = 0;
};

} // namespace busbar::scan
