#pragma once

#include <array>
#include <cstdint>

#include "device/adapter.hpp"
#include "lovato_dmg/measure_scale.hpp"
#include "lovato_dmg/registers.hpp"

namespace busbar::lovato_dmg {

/// One slot of the DMG900's event ring.
struct EventSlot {
    std::array<std::uint16_t, event_words> words{};

    std::uint32_t stamp() const;
    bool empty() const { return is_blank(stamp()); }
    /// Distinguishes this event from the next event in the slot; 0 if the slot is empty.
    std::uint32_t fingerprint() const;
    /// A measure in the event is scaled in the same way as its live point.
    device::LogEntry decode(const MeterScales& scales) const;
};

} // namespace busbar::lovato_dmg
