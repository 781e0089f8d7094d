#pragma once

#include <optional>

#include "profile/readout.hpp"

namespace busbar::lovato_dmg {

/// Says when to read the power scale again. A meter changes the scale with its CT and VT settings
/// and does not report the change. Reading the scale with every poll would take a tenth of the bus
/// time. The Asio thread only.
class PowerScaleWatch {
public:
    /// Whether the scale must be read before these live values are published.
    bool due(const profile::Readout& live, Instant now);

    void was_read(Instant now) { read_at_ = now; }
    /// Under the new scale the powers should agree again.
    void was_changed() { powers_agreed_ = true; }
    /// The settings may have changed.
    void expire() { read_at_.reset(); }

private:
    std::optional<Instant> read_at_;
    bool powers_agreed_ = true;
};

} // namespace busbar::lovato_dmg
