#include "simulator/plant/measures.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

#include "simulator/plant/smooth_noise.hpp"

namespace busbar::simulator::measures {
namespace {

// clang-format off
constexpr std::array<std::string_view, count> names{
    "voltage_l1", "voltage_l2", "voltage_l3", "voltage_ln",
    "voltage_l1_l2", "voltage_l2_l3", "voltage_l3_l1", "voltage_ll",
    "current_l1", "current_l2", "current_l3", "current",
    "active_power_l1", "active_power_l2", "active_power_l3", "active_power",
    "reactive_power_l1", "reactive_power_l2", "reactive_power_l3", "reactive_power",
    "apparent_power_l1", "apparent_power_l2", "apparent_power_l3", "apparent_power",
    "power_factor_l1", "power_factor_l2", "power_factor_l3", "power_factor",
    "cos_phi_l1", "cos_phi_l2", "cos_phi_l3", "cos_phi",
    "thd_voltage_l1", "thd_voltage_l2", "thd_voltage_l3", "thd_voltage",
    "thd_voltage_l1_l2", "thd_voltage_l2_l3", "thd_voltage_l3_l1", "thd_voltage_ll",
    "thd_current_l1", "thd_current_l2", "thd_current_l3", "thd_current",
    "asymmetry_voltage_ll", "asymmetry_voltage_ln", "asymmetry_current", "",
    "frequency", "current_n", "", "",
};
// clang-format on

std::span<double, columns> row_of(MeasureValues& values, MeasureRow row) {
    return std::span<double, columns>(&values.at(index(row, 0)), columns);
}

double ratio(double part, double whole) {
    return whole > 0 ? part / whole : 0;
}

void derive_factors(MeasureValues& values, std::size_t column) {
    const double active = values[index(MeasureRow::active_power, column)];
    const double reactive = values[index(MeasureRow::reactive_power, column)];
    const double apparent = values[index(MeasureRow::apparent_power, column)];
    values[index(MeasureRow::power_factor, column)] = ratio(active, apparent);
    values[index(MeasureRow::cos_phi, column)] = ratio(active, std::hypot(active, reactive));
}

/// `demand` is the fraction of its rated current that the load would draw. `deviation` is how much
/// this phase differs from the others now, from -1 to 1.
void measure_phase(MeasureValues& values, std::size_t phase, const Rating& rating,
                   const OperatingConditions& conditions, double demand, double deviation) {
    const auto value = [&](MeasureRow row) -> double& { return values[index(row, phase)]; };
    const double volts =
        rating.voltage * conditions.supply * (1.02 - (0.02 * demand) + (0.004 * deviation));
    const double drawn =
        volts * rating.current * conditions.load * demand * (1 + (0.06 * deviation));
    const double cos_phi = std::min(1.0, rating.cos_phi * (1 - (0.01 * deviation)));
    const double active = drawn * cos_phi;
    const double reactive = (drawn * std::sqrt(1 - (cos_phi * cos_phi))) -
                            (conditions.compensation * conditions.supply / phases);
    const double distortion = drawn > 0 ? 0.08 + (0.015 * deviation) : 0;

    value(MeasureRow::voltage) = volts;
    value(MeasureRow::active_power) = active;
    value(MeasureRow::reactive_power) = reactive;
    value(MeasureRow::apparent_power) = std::hypot(active, reactive) * std::hypot(1, distortion);
    value(MeasureRow::current) = ratio(value(MeasureRow::apparent_power), volts);
    value(MeasureRow::thd_current) = 100 * distortion;
    value(MeasureRow::thd_voltage) = volts > 0 ? 1.2 + demand + (0.2 * deviation) : 0;
    value(MeasureRow::thd_line_voltage) = 0.9 * value(MeasureRow::thd_voltage);
    derive_factors(values, phase);
}

void measure_line_voltages(MeasureValues& values) {
    const auto volts = row_of(values, MeasureRow::voltage);
    for (std::size_t phase = 0; phase < phases; ++phase) {
        const double a = volts[phase];
        const double b = volts[(phase + 1) % phases];
        values[index(MeasureRow::line_voltage, phase)] = std::sqrt((a * a) + (b * b) + (a * b));
    }
}

void add_up(MeasureValues& values) {
    for (const MeasureRow row :
         {MeasureRow::active_power, MeasureRow::reactive_power, MeasureRow::apparent_power}) {
        const auto cells = row_of(values, row);
        cells[total] = cells[0] + cells[1] + cells[2];
    }
    for (const MeasureRow row :
         {MeasureRow::voltage, MeasureRow::line_voltage, MeasureRow::current,
          MeasureRow::thd_voltage, MeasureRow::thd_line_voltage, MeasureRow::thd_current}) {
        const auto cells = row_of(values, row);
        cells[total] = (cells[0] + cells[1] + cells[2]) / phases;
    }
    derive_factors(values, total);
}

double asymmetry(std::span<const double, columns> cells) {
    const auto [least, most] = std::minmax({cells[0], cells[1], cells[2]});
    return 100 * ratio(std::max(most - cells[total], cells[total] - least), cells[total]);
}

/// The sum of three currents that are 120° apart.
double neutral_current(std::span<const double, columns> amps) {
    return std::hypot(amps[0] - amps[1], amps[1] - amps[2], amps[2] - amps[0]) /
           std::numbers::sqrt2;
}

/// Rectifiers cause the orders next to multiples of six. Even orders are rare.
double harmonic_weight(int order) {
    if (order % 2 == 0) {
        return 0.05 / order;
    }
    return (order % 3 == 0 ? 1.5 : 10.0) / (order * order);
}

} // namespace

std::string_view name_of(std::size_t index) {
    return names.at(index);
}

std::optional<std::size_t> index_of(std::string_view name) {
    const auto* found = std::ranges::find(names, name == "voltage" ? "voltage_ll" : name);
    if (name.empty() || found == names.end()) {
        return std::nullopt;
    }
    return static_cast<std::size_t>(found - names.begin());
}

MeasureValues at(double seconds, const Rating& rating, const OperatingConditions& conditions) {
    MeasureValues values{};
    const double demand = 1 + (0.25 * smooth_noise(seconds, 600, rating.seed)) +
                          (0.06 * smooth_noise(seconds, 37, rating.seed + 1));
    for (unsigned phase = 0; phase < phases; ++phase) {
        const double deviation =
            smooth_noise(seconds, 53.0 + (18 * phase), rating.seed + 2 + phase);
        measure_phase(values, phase, rating, conditions, demand, deviation);
    }
    measure_line_voltages(values);
    add_up(values);

    const auto asymmetries = row_of(values, MeasureRow::asymmetry);
    asymmetries[0] = asymmetry(row_of(values, MeasureRow::line_voltage));
    asymmetries[1] = asymmetry(row_of(values, MeasureRow::voltage));
    asymmetries[2] = asymmetry(row_of(values, MeasureRow::current));
    // Every circuit is on one grid, so the frequency takes no seed.
    values[index(MeasureRow::other, 0)] =
        conditions.supply * (rating.frequency + (0.04 * smooth_noise(seconds, 45, 0)));
    values[index(MeasureRow::other, 1)] = neutral_current(row_of(values, MeasureRow::current));
    return values;
}

double harmonic_share(int order) {
    static const double all = [] {
        double squares = 0;
        for (int each = 2; each <= 63; ++each) {
            squares += harmonic_weight(each) * harmonic_weight(each);
        }
        return std::sqrt(squares);
    }();
    return harmonic_weight(order) / all;
}

} // namespace busbar::simulator::measures
