#include "simulator/plant/capacitor_bank.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "simulator/plant/smooth_noise.hpp"
#include "support/text.hpp"

namespace busbar::simulator {
namespace {

constexpr Duration switching_interval = std::chrono::seconds(5);
/// A long time without requests is simulated in at most this many slices.
constexpr int max_slices = 100;

/// A load that needs a little over half of the steps.
Rating load_for(double bank_power, unsigned seed) {
    Rating rating{.cos_phi = 0.78, .seed = seed};
    rating.current = 1.2 * bank_power / (3 * rating.voltage);
    return rating;
}

} // namespace

CapacitorBank::CapacitorBank(std::size_t steps, double step_power, unsigned seed)
    : circuit_(load_for(static_cast<double>(steps) * step_power, seed)), step_power_(step_power) {
    for (std::size_t step = 0; step < steps; ++step) {
        const auto operations = static_cast<std::uint32_t>(5200 + (step * 137 % 400));
        steps_.push_back({.operations = operations, .seconds_on = operations * 1500.0});
    }
    set_target(0.95, false);
    for (std::size_t step = 0; step < steps; ++step) {
        regulate();
    }
}

void CapacitorBank::advance(Duration elapsed) {
    const Duration longest = std::max(switching_interval, elapsed / max_slices);
    while (elapsed > Duration::zero()) {
        const Duration slice = std::min(elapsed, longest);
        elapsed -= slice;
        circuit_.advance(slice);
        for (auto& step : steps_) {
            step.seconds_on += step.on ? to_seconds(slice) : 0;
            step.discharging = std::max(Duration::zero(), step.discharging - slice);
        }
        since_switching_ += slice;
        if (automatic_ && since_switching_ >= switching_interval) {
            regulate();
        }
    }
}

ValueGetter CapacitorBank::getter(std::string_view point) const {
    if (point == "delta_reactive_power") {
        return [this] { return shortfall(); };
    }
    if (point == "temperature") {
        return [this] { return 26 + (16 * steps_on() / static_cast<double>(steps_.size())); };
    }
    return point.starts_with("step_") ? step_getter(point) : circuit_.getter(point);
}

ValueGetter CapacitorBank::step_getter(std::string_view point) const {
    const auto parts = text::split(point, '_');
    const auto number = parts.size() == 3 ? text::parse_integer(parts[1]) : std::nullopt;
    if (!number || *number < 1 || *number > std::ssize(steps_)) {
        return {};
    }
    const Step* step = &steps_[static_cast<std::size_t>(*number - 1)];
    if (parts[2] == "state") {
        return [step] { return step->on ? 1.0 : 0.0; };
    }
    if (parts[2] == "operations") {
        return [step] { return static_cast<double>(step->operations); };
    }
    if (parts[2] == "time") {
        return [step] { return step->seconds_on; };
    }
    if (parts[2] == "power") {
        return [this] { return step_power_; };
    }
    return {};
}

void CapacitorBank::set_target(double cos_phi, bool capacitive) {
    target_tan_phi_ = std::tan(std::acos(cos_phi)) * (capacitive ? -1 : 1);
}

void CapacitorBank::switch_step(std::size_t step, bool on) {
    auto& switched = steps_.at(step);
    if (switched.on == on || (on && switched.discharging > Duration::zero())) {
        return;
    }
    switched.on = on;
    if (on) {
        ++switched.operations;
    } else {
        switched.discharging = reconnection_time_;
    }
    since_switching_ = {};
    circuit_.set_compensation(steps_on() * step_power_);
}

void CapacitorBank::reset_operations() {
    for (auto& step : steps_) {
        step.operations = 0;
    }
}

void CapacitorBank::reset_times() {
    for (auto& step : steps_) {
        step.seconds_on = 0;
    }
}

double CapacitorBank::shortfall() const {
    return circuit_.value("reactive_power") - (circuit_.value("active_power") * target_tan_phi_);
}

/// Switches the least worn of the steps that would bring the load nearer to the target.
void CapacitorBank::regulate() {
    const double missing = shortfall();
    const bool connect = missing > 0;
    std::optional<std::size_t> best;
    for (std::size_t index = 0; index < steps_.size(); ++index) {
        const auto& step = steps_[index];
        const bool helps = step.on != connect && step.discharging == Duration::zero() &&
                           std::abs(missing) > 0.6 * step_power_;
        if (helps && (!best || step.operations < steps_[*best].operations)) {
            best = index;
        }
    }
    if (best) {
        switch_step(*best, connect);
    }
}

double CapacitorBank::steps_on() const {
    return static_cast<double>(std::ranges::count_if(steps_, &Step::on));
}

} // namespace busbar::simulator
