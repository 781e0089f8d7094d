#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "device/session.hpp"
#include "lovato_dmg/measure_scale.hpp"

namespace busbar::lovato_dmg {

/// One column of the datalogger's records.
struct Measure {
    std::string point; ///< `active_power`
    std::uint16_t index = 0;
    std::uint16_t type = 0; ///< Instantaneous, average, maximum, minimum.

    /// `active_power_max`
    std::string name() const;
    bool operator==(const Measure&) const = default;
};

using Measures = std::vector<Measure>;

std::vector<std::string> names_of(const Measures& measures);

/// What one model's datalogger can record. Immutable.
class MeasureTable {
public:
    /// Nullptr if the model cannot have a datalogger. The tables are never freed.
    static const MeasureTable* of(const std::string& model);
    explicit MeasureTable(const yaml::Node& table);

    /// Every measure, and its statistics where they mean something.
    std::vector<std::string> names() const;
    /// From a list of 1 to 32 different names. Throws Error (bad_argument).
    Measures parse(const Json& names) const;
    /// From the registers that steps 6 and 7 of the setup write; none if they are not valid.
    std::optional<Measures> from_registers(const modbus::Words& indexes,
                                           const modbus::Words& types) const;

private:
    Measure find(const Json& name) const;

    NumberedNames points_;
    int statistics_to_;
};

// The manual gives no way to read the chosen measures back, so the bridge keeps a note of them.

/// With no measures, forgets them.
Task<> remember_measures(device::Session& session, std::string model, Measures measures);
/// None if this bridge did not set the datalogger up.
Task<std::optional<Measures>> recall_measures(device::Session& session, std::string model);
/// Tries the registers to which they are written; none if the meter does not show them there.
Task<std::optional<Measures>> ask_for_measures(device::Session& session, std::string model);

} // namespace busbar::lovato_dmg
