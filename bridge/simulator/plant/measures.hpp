#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string_view>

#include "simulator/plant/circuit.hpp"

/// What an instrument sees on a Circuit at one moment.
namespace busbar::simulator::measures {

/// Each row has the three phases, and then their sum or mean.
enum class Row : std::size_t {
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
constexpr std::size_t count = (static_cast<std::size_t>(Row::other) + 1) * columns;

using Values = std::array<double, count>;

constexpr std::size_t index(Row row, std::size_t column) {
    return (static_cast<std::size_t>(row) * columns) + column;
}

std::string_view name_of(std::size_t index);
std::optional<std::size_t> index_of(std::string_view name);

struct Conditions {
    double supply = 1;
    double load = 1;
    double compensation = 0;
};

Values at(double seconds, const Rating& rating, const Conditions& conditions);

/// How large the harmonic of that order is beside the total distortion.
double harmonic_share(int order);

} // namespace busbar::simulator::measures
