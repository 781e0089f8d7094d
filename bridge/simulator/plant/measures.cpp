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

std::span<double, columns> row_of(Values& values, Row row) {
    return std::span<double, columns>(&values.at(index(row, 0)), columns);
}

double ratio(double part, double whole) {
    return whole > 0 ? part / whole : 0;
}

void derive_factors(Values& values, std::size_t column) {
    const double active = values[index(Row::active_power, column)];
    const double reactive = values[index(Row::reactive_power, column)];
    const double apparent = values[index(Row::apparent_power, column)];
    values[index(Row::power_factor, column)] = ratio(active, apparent);
    values[index(Row::cos_phi, column)] = ratio(active, std::hypot(active, reactive));
}

/// `demand` is the share of its rated current that the load would draw, and `own` is how this
/// phase differs from the others just now, from -1 to 1.
void measure_phase(Values& values, std::size_t phase, const Rating& rating,
                   const Conditions& conditions, double demand, double own) {
    const auto value = [&](Row row) -> double& { return values[index(row, phase)]; };
    const double volts =
        rating.voltage * conditions.supply * (1.02 - (0.02 * demand) + (0.004 * own));
    const double drawn = volts * rating.current * conditions.load * demand * (1 + (0.06 * own));
    const double cos_phi = std::min(1.0, rating.cos_phi * (1 - (0.01 * own)));
    const double active = drawn * cos_phi;
    const double reactive = (drawn * std::sqrt(1 - (cos_phi * cos_phi))) -
                            (conditions.compensation * conditions.supply / phases);
    const double distortion = drawn > 0 ? 0.08 + (0.015 * own) : 0;

    value(Row::voltage) = volts;
    value(Row::active_power) = active;
    value(Row::reactive_power) = reactive;
    value(Row::apparent_power) = std::hypot(active, reactive) * std::hypot(1, distortion);
    value(Row::current) = ratio(value(Row::apparent_power), volts);
    value(Row::thd_current) = 100 * distortion;
    value(Row::thd_voltage) = volts > 0 ? 1.2 + demand + (0.2 * own) : 0;
    value(Row::thd_line_voltage) = 0.9 * value(Row::thd_voltage);
    derive_factors(values, phase);
}

void measure_line_voltages(Values& values) {
    const auto volts = row_of(values, Row::voltage);
    for (std::size_t phase = 0; phase < phases; ++phase) {
        const double a = volts[phase];
        const double b = volts[(phase + 1) % phases];
        values[index(Row::line_voltage, phase)] = std::sqrt((a * a) + (b * b) + (a * b));
    }
}

void add_up(Values& values) {
    for (const Row row : {Row::active_power, Row::reactive_power, Row::apparent_power}) {
        const auto cells = row_of(values, row);
        cells[total] = cells[0] + cells[1] + cells[2];
    }
    for (const Row row : {Row::voltage, Row::line_voltage, Row::current, Row::thd_voltage,
                          Row::thd_line_voltage, Row::thd_current}) {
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

/// Rectifiers draw the orders beside multiples of six; even orders are rare.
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

Values at(double seconds, const Rating& rating, const Conditions& conditions) {
    Values values{};
    const double demand = 1 + (0.25 * smooth_noise(seconds, 600, rating.seed)) +
                          (0.06 * smooth_noise(seconds, 37, rating.seed + 1));
    for (unsigned phase = 0; phase < phases; ++phase) {
        const double own = smooth_noise(seconds, 53.0 + (18 * phase), rating.seed + 2 + phase);
        measure_phase(values, phase, rating, conditions, demand, own);
    }
    measure_line_voltages(values);
    add_up(values);

    const auto asymmetries = row_of(values, Row::asymmetry);
    asymmetries[0] = asymmetry(row_of(values, Row::line_voltage));
    asymmetries[1] = asymmetry(row_of(values, Row::voltage));
    asymmetries[2] = asymmetry(row_of(values, Row::current));
    // Every circuit is on one grid, so the frequency takes no seed.
    values[index(Row::other, 0)] =
        conditions.supply * (rating.frequency + (0.04 * smooth_noise(seconds, 45, 0)));
    values[index(Row::other, 1)] = neutral_current(row_of(values, Row::current));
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
