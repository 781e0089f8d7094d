#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string_view>

namespace busbar::simulator {

struct Rating {
    double voltage = 230; ///< Phase to neutral.
    double frequency = 50;
    double current = 120;    ///< The average phase current at full load.
    double cos_phi = 0.92;   ///< Of the load, which is inductive.
    double hours_run = 4000; ///< Sets the energies at the start of the simulation.
    unsigned seed = 1;       ///< Circuits with different seeds vary differently.
};

/// The quantities that a device measures on a Circuit at one moment.
namespace measures {

/// Each row has the three phases, and then their sum or mean.
enum class MeasureRow : std::size_t {
    voltage,
    line_voltage,
    current,
    active_power,
    reactive_power,
    apparent_power,
    power_factor,
    cos_phi,
    thd_voltage,
    thd_line_voltage,
    thd_current,
    asymmetry, ///< Of the line voltages, the phase voltages and the currents.
    other,     ///< Frequency and neutral current.
};

constexpr std::size_t phases = 3;
constexpr std::size_t total = 3;
constexpr std::size_t columns = 4;
constexpr std::size_t count = (static_cast<std::size_t>(MeasureRow::other) + 1) * columns;

using MeasureValues = std::array<double, count>;
/// Five kinds of energy, each with a row's columns.
using Energies = std::array<double, 5 * columns>;

constexpr std::size_t index(MeasureRow row, std::size_t column) {
    return (static_cast<std::size_t>(row) * columns) + column;
}

std::string_view name_of(std::size_t index);
std::optional<std::size_t> index_of(std::string_view name);

struct OperatingConditions {
    double supply = 1;
    double load = 1;
    double compensation = 0;
};

MeasureValues at(double seconds, const Rating& rating, const OperatingConditions& conditions);

/// The size of the harmonic of this order, as a fraction of the total distortion.
double harmonic_share(int order);

} // namespace measures
} // namespace busbar::simulator
