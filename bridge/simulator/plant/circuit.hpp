#pragma once

#include <array>
#include <optional>

#include "simulator/plant/measures.hpp"
#include "simulator/plant/plant_model.hpp"

namespace busbar::simulator {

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
    explicit Circuit(const Rating& rating);
    Circuit(const Circuit&) = delete; // The getters point into it.

    void advance(Duration elapsed) override;
    ValueGetter getter(std::string_view point) const override;

    /// Throws std::bad_function_call for an unknown name.
    double value(std::string_view point) const { return getter(point)(); }
    /// The value that a logger would have recorded at that time, which may be before the simulation
    /// began.
    std::optional<double> past_value(std::string_view point, Duration ago) const;

    /// Scales voltage and frequency: 0 is no supply, and 0.5 is a generator that is starting.
    void set_supply(double share) { change(conditions_.supply, share); }
    /// Scales the load: 0 is an open contactor.
    void set_load(double share) { change(conditions_.load, share); }
    /// The reactive power of the capacitors that are connected, in var.
    void set_compensation(double var) { change(conditions_.compensation, var); }
    /// Which tariff's energies rise, from 1 to 4.
    void set_tariff(int tariff);

    void reset_min() { values_[minimum] = values_[present]; }
    /// Only for the quantities whose names start with the prefix.
    void reset_max(std::string_view prefix = {});
    void reset_min_max() { values_[minimum] = values_[maximum] = values_[present]; }
    void reset_max_demand() { values_[max_demand] = values_[average]; }
    /// Also clears the partial and tariff energies.
    void reset_total_energy() { energies_ = {}; }
    void reset_partial_energy() { energies_[partial_meter] = {}; }
    void reset_tariff_energy();

private:
    enum Statistic { max_demand, maximum, minimum, average, present, statistics };
    enum EnergyMeter { total_meter, partial_meter, first_tariff_meter, meters = 6 };

    /// A point that is a measure, or a fixed share of one.
    struct MeasureIndex {
        Statistic statistic = present;
        std::size_t cell = 0;
        double share = 1;
    };

    static std::optional<MeasureIndex> find_measure(std::string_view name);
    void measure();
    void change(double& condition, double value);

    Rating rating_;
    measures::OperatingConditions conditions_;
    Duration age_{};
    Duration measured_at_{};
    int tariff_ = 1;
    std::array<measures::MeasureValues, statistics> values_{};
    std::array<measures::Energies, meters> energies_{};
};

} // namespace busbar::simulator
