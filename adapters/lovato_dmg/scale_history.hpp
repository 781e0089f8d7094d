#pragma once

#include <optional>
#include <vector>

#include "device/session.hpp"

namespace busbar::lovato_dmg {

/// A time in which a meter was seen with one power scale, by the meter's own clock.
struct ScalePeriod {
    bool coarse = false;
    DeviceTime first;
    DeviceTime last;
};

/// Oldest first. Neighbours have different scales.
using ScalePeriods = std::vector<ScalePeriod>;

/// The first scale also holds for earlier times, and the last for later times. None between two
/// periods, and for a time that the meter's clock showed under both scales.
std::optional<bool> was_coarse(const ScalePeriods& periods, DeviceTime time);

/// Which power scale a meter had when, because its logs hold raw powers without their scale. It is
/// kept in a note, so that it outlasts a restart. The Asio thread only.
class ScaleHistory {
public:
    /// Takes each reading of the scale.
    void saw(bool coarse, Instant now);
    /// Whether the scale has changed since the note was written.
    bool has_news() const { return sightings_.size() > 1; }

    /// The periods up to now. Writes the note only if it lacks a change.
    Task<ScalePeriods> periods(device::Session& session);
    /// Writes the note. If the scale changes while the bridge is stopped, the next run then knows
    /// that the old scale lasted until now.
    Task<> save(device::Session& session);

private:
    struct Sighting {
        bool coarse = false;
        Instant first;
        Instant last;
    };

    Task<> load(device::Session& session);

    std::vector<Sighting> sightings_; ///< The last one goes on. The others are not yet saved.
    std::optional<ScalePeriods> saved_;
};

} // namespace busbar::lovato_dmg
