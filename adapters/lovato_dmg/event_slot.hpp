#pragma once

#include <array>
#include <cstdint>

#include "device/adapter.hpp"
#include "lovato_dmg/registers.hpp"
#include "profile/profile.hpp"

namespace busbar::lovato_dmg {

/// One slot of the DMG900's event ring.
struct EventSlot {
    std::array<std::uint16_t, event_words> words{};

    std::uint32_t stamp() const;
    bool empty() const { return is_blank(stamp()); }
    /// Tells it from whatever the slot holds next; 0 if it is empty.
    std::uint32_t fingerprint() const;
    /// A measure in it is scaled as `profile` scales the live point.
    device::LogEntry decode(const profile::Profile& profile) const;
};

} // namespace busbar::lovato_dmg
