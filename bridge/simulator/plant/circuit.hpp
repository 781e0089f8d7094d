#pragma once

#include <memory>
#include <optional>

#include "simulator/plant/plant_model.hpp"

namespace busbar::simulator {

struct Rating {
    double voltage = 230; ///< Phase to neutral.
    double frequency = 50;
    double current = 120;    ///< The average phase current at full load.
    double cos_phi = 0.92;   ///< Of the load, which is inductive.
    double hours_run = 4000; ///< Sets the energies at the start of the simulation.
    unsigned seed = 1;       ///< Circuits with different seeds vary differently.
};

/// A three-phase supply with a varying load, the same on every run. Its quantities agree with
/// each other (P = V·I·PF). It provides these points, in their public units:
///
/// - `voltage`, `current`, `active_power`, `reactive_power`, `apparent_power`, `power_factor` and
///   `cos_phi`, alone and with `_l1`…; `voltage_l1_l2`…, `voltage_ln`, `voltage_ll` (which plain
///   `voltage` is too), `current_n`, `frequency`, `asymmetry_voltage_ll`, `asymmetry_voltage_ln`,
///   `asymmetry_current`, `thd_voltage_l1`…, `thd_voltage_l1_l2`…, `thd_current`, `thd_current_l1`…
/// - each of those with `_max`, `_min`, `_average`, `_demand`, `_max_demand` or `_instantaneous`;
/// - `harmonic_voltage_l1_5`, `harmonic_voltage_l1_l2_5`, `harmonic_current_l1_5`,
///   `harmonic_current_5`;
/// - `active_energy_import`, `active_energy_export`, `reactive_energy_import`,
///   `reactive_energy_export` and `apparent_energy`, then perhaps `_l1`…, then perhaps `_partial`
///   or `_tariff_1`…`_tariff_4`.
class Circuit final : public PlantModel {
public:
    explicit Circuit(const Rating& rating = {});
    ~Circuit() override;

    void advance(Duration elapsed) override;
    ValueGetter getter(std::string_view point) const override;

    /// Throws std::invalid_argument for an unknown name.
    double value(std::string_view point) const;
    /// The value that a logger would have recorded at that time, which may be before the simulation
    /// began.
    std::optional<double> past_value(std::string_view point, Duration ago) const;

    /// Scales voltage and frequency: 0 is no supply, and 0.5 is a generator that is starting.
    void set_supply(double share);
    /// Scales the load: 0 is an open contactor.
    void set_load(double share);
    /// The reactive power of the capacitors that are connected, in var.
    void set_compensation(double var);
    /// Which tariff's energies rise, from 1 to 4.
    void set_tariff(int tariff);

    /// Each function resets its statistic for the quantities whose names start with the prefix.
    void reset_min(std::string_view prefix = {});
    void reset_max(std::string_view prefix = {});
    void reset_min_max(std::string_view prefix = {});
    void reset_max_demand();
    /// Also clears the partial and tariff energies.
    void reset_total_energy();
    void reset_partial_energy();
    void reset_tariff_energy();

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace busbar::simulator
