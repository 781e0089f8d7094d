#pragma once

#include <memory>
#include <optional>

#include "simulator/plant/plant_model.hpp"

namespace busbar::simulator {

struct Rating {
    double voltage = 230; ///< Phase to neutral.
    double frequency = 50;
    double current = 120;    ///< What a phase draws on average at full load.
    double cos_phi = 0.92;   ///< The load's, inductive.
    double hours_run = 4000; ///< Before the simulation began: the energies start there.
    unsigned seed = 1;       ///< Circuits with different seeds move differently.
};

/// A three-phase supply with a wandering load, the same on every run. Its quantities agree with
/// each other (P = V·I·PF). It knows these names, in the public units:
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
    ValueGetter feed(std::string_view point) const override;

    /// Throws std::invalid_argument for an unknown name.
    double value(std::string_view point) const;
    /// What a logger would have recorded that long ago, even before the simulation began.
    std::optional<double> past_value(std::string_view point, Duration ago) const;

    /// Scales voltage and frequency: 0 is a dead supply, 0.5 a generator running up.
    void set_supply(double share);
    /// Scales the load: 0 is an open contactor.
    void set_load(double share);
    /// The reactive power of the capacitors that are connected, in var.
    void set_compensation(double var);
    /// Which tariff's energies rise, from 1 to 4.
    void set_tariff(int tariff);

    /// Each starts that statistic afresh for every quantity, or those whose name begins so.
    void reset_min(std::string_view beginning = {});
    void reset_max(std::string_view beginning = {});
    void reset_min_max(std::string_view beginning = {});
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
