#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "simulator/plant/circuit.hpp"

namespace busbar::simulator {

/// An inductive load, and capacitor steps that a controller switches to compensate it. It provides
/// every point of its Circuit, and `delta_reactive_power`, `temperature`, `step_N_state` (0 off, 1
/// on), `step_N_operations`, `step_N_time` and `step_N_power`.
class CapacitorBank final : public PlantModel {
public:
    /// Makes a bank of equal steps, and a load that suits it. The bank starts in automatic mode,
    /// with the load compensated.
    CapacitorBank(std::size_t steps, double step_power, unsigned seed);

    void advance(Duration elapsed) override;
    ValueGetter getter(std::string_view point) const override;

    bool automatic() const { return automatic_; }
    void set_automatic(bool automatic) { automatic_ = automatic; }
    void set_target(double cos_phi, bool capacitive);
    void set_reconnection_time(Duration time) { reconnection_time_ = time; }

    /// Steps count from 0 here. A step that is still discharging ignores "on".
    void switch_step(std::size_t step, bool on);
    void reset_operations();
    void reset_times();

    std::size_t step_count() const { return steps_.size(); }
    Circuit& circuit() { return circuit_; }

private:
    struct Step {
        bool on = false;
        std::uint32_t operations = 0;
        double seconds_on = 0;
        Duration discharging{}; ///< How long until it may be connected again.
    };

    /// The reactive power that is missing to reach the target, in var.
    double shortfall() const;
    void regulate();
    double steps_on() const;
    ValueGetter step_getter(std::string_view point) const;

    Circuit circuit_;
    double step_power_; ///< In var.
    std::vector<Step> steps_;
    bool automatic_ = true;
    double target_tan_phi_ = 0;
    Duration reconnection_time_ = std::chrono::seconds(60);
    Duration since_switching_{};
};

} // namespace busbar::simulator
