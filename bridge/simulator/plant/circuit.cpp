#include "simulator/plant/circuit.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

#include "simulator/plant/smooth_noise.hpp"
#include "support/text.hpp"

namespace busbar::simulator {
namespace {

using measures::Energies;
using measures::MeasureRow;
using measures::MeasureValues;

/// A device's measuring window. Most requests of one poll fall into the same window.
constexpr Duration window = std::chrono::milliseconds(200);
constexpr double demand_seconds = 900;

constexpr std::array<std::string_view, 5> energy_names{
    "active_energy_import", "active_energy_export", "reactive_energy_import",
    "reactive_energy_export", "apparent_energy"};
constexpr std::array<std::string_view, measures::columns> phase_suffixes{"_l1", "_l2", "_l3", ""};

/// A set of energy registers, and the fraction of the past energy that it has counted.
struct EnergyCounter {
    std::string_view suffix;
    double share;
};
constexpr std::array<EnergyCounter, 6> energy_counters{{{"", 1},
                                                        {"_partial", 0.08},
                                                        {"_tariff_1", 0.6},
                                                        {"_tariff_2", 0.4},
                                                        {"_tariff_3", 0},
                                                        {"_tariff_4", 0}}};

/// What an hour at these powers adds to each energy.
Energies hourly(const MeasureValues& values) {
    Energies energies{};
    for (std::size_t column = 0; column < measures::columns; ++column) {
        const double active = values[index(MeasureRow::active_power, column)];
        const double reactive = values[index(MeasureRow::reactive_power, column)];
        const std::array powers{active, -active, reactive, -reactive,
                                values[index(MeasureRow::apparent_power, column)]};
        for (std::size_t kind = 0; kind < powers.size(); ++kind) {
            energies[(kind * measures::columns) + column] = std::max(0.0, powers[kind]) / 1000;
        }
    }
    return energies;
}

bool remove_suffix(std::string_view& name, std::string_view suffix) {
    const bool found = name.ends_with(suffix);
    if (found) {
        name.remove_suffix(suffix.size());
    }
    return found;
}

struct EnergyIndex {
    std::size_t meter = 0;
    std::size_t cell = 0;
};

std::optional<EnergyIndex> find_energy(std::string_view name) {
    std::size_t meter = energy_counters.size() - 1;
    while (!remove_suffix(name, energy_counters.at(meter).suffix)) {
        --meter;
    }
    std::size_t column = 0;
    while (!remove_suffix(name, phase_suffixes.at(column))) {
        ++column;
    }
    const auto* kind = std::ranges::find(energy_names, name);
    if (kind == energy_names.end()) {
        return std::nullopt;
    }
    const auto row = static_cast<std::size_t>(kind - energy_names.begin());
    return EnergyIndex{meter, (row * measures::columns) + column};
}

} // namespace

std::optional<Circuit::MeasureIndex> Circuit::find_measure(std::string_view name) {
    if (name.starts_with("harmonic_")) {
        name.remove_prefix(name.find('_'));
        const auto last = name.rfind('_');
        const auto order = text::parse_integer(name.substr(last + 1));
        const auto distortion = measures::index_of("thd" + std::string(name.substr(0, last)));
        if (!order || *order < 2 || *order > 63 || !distortion) {
            return std::nullopt;
        }
        return MeasureIndex{present, *distortion,
                            measures::harmonic_share(static_cast<int>(*order))};
    }
    static constexpr std::array<std::pair<std::string_view, Statistic>, 7> suffixes{
        {{"_max_demand", max_demand},
         {"_average", average},
         {"_demand", average},
         {"_max", maximum},
         {"_min", minimum},
         {"_instantaneous", present},
         {"", present}}};
    const auto* suffix = suffixes.begin();
    while (!remove_suffix(name, suffix->first)) {
        ++suffix;
    }
    const auto cell = measures::index_of(name);
    return cell ? std::optional(MeasureIndex{suffix->second, *cell}) : std::nullopt;
}

Circuit::Circuit(const Rating& rating) : rating_(rating) {
    values_.fill(measures::at(0, rating, {}));
    const auto rates = hourly(values_[present]);
    for (std::size_t meter = 0; meter < energies_.size(); ++meter) {
        const double hours = rating.hours_run * energy_counters.at(meter).share;
        std::ranges::transform(rates, energies_.at(meter).begin(),
                               [hours](double rate) { return rate * hours; });
    }
}

void Circuit::advance(Duration elapsed) {
    age_ += elapsed;
    if (age_ - measured_at_ >= window) {
        measure();
    }
}

/// Adds the energy since the last measurement, at the powers of that measurement, and measures
/// again.
void Circuit::measure() {
    const double seconds = to_seconds(age_ - measured_at_);
    measured_at_ = age_;
    const auto rates = hourly(values_[present]);
    for (const int meter :
         std::array<int, 3>{total_meter, partial_meter, first_tariff_meter + tariff_ - 1}) {
        for (std::size_t cell = 0; cell < rates.size(); ++cell) {
            energies_.at(meter)[cell] += rates[cell] * seconds / 3600;
        }
    }
    values_[present] = measures::at(to_seconds(age_), rating_, conditions_);

    const double weight = 1 - std::exp(-seconds / demand_seconds);
    auto& [highest_mean, highest, lowest, mean, now] = values_;
    for (std::size_t cell = 0; cell < measures::count; ++cell) {
        highest[cell] = std::max(highest[cell], now[cell]);
        lowest[cell] = std::min(lowest[cell], now[cell]);
        mean[cell] += weight * (now[cell] - mean[cell]);
        highest_mean[cell] = std::max(highest_mean[cell], mean[cell]);
    }
}

void Circuit::change(double& condition, double value) {
    if (condition != value) {
        condition = value;
        measure();
    }
    // Changes during construction do not count towards the statistics.
    if (age_ == Duration::zero()) {
        values_.fill(MeasureValues(values_[present]));
    }
}

ValueGetter Circuit::getter(std::string_view point) const {
    if (const auto place = find_measure(point)) {
        const double* cell = &values_.at(place->statistic).at(place->cell);
        return [cell, share = place->share] { return *cell * share; };
    }
    if (const auto place = find_energy(point)) {
        const double* cell = &energies_.at(place->meter).at(place->cell);
        return [cell] { return *cell; };
    }
    return {};
}

std::optional<double> Circuit::past_value(std::string_view point, Duration ago) const {
    const double seconds = to_seconds(age_ - ago);
    if (const auto place = find_measure(point)) {
        return measures::at(seconds, rating_, {}).at(place->cell) * place->share;
    }
    if (const auto place = find_energy(point)) {
        // Assumes that the load has always had its initial value.
        const double hours =
            (rating_.hours_run * energy_counters.at(place->meter).share) + (seconds / 3600);
        return hourly(measures::at(0, rating_, {}))[place->cell] * std::max(0.0, hours);
    }
    return std::nullopt;
}

void Circuit::set_tariff(int tariff) {
    measure();
    tariff_ = tariff;
}

void Circuit::reset_max(std::string_view prefix) {
    for (std::size_t cell = 0; cell < measures::count; ++cell) {
        if (measures::name_of(cell).starts_with(prefix)) {
            values_[maximum][cell] = values_[present][cell];
        }
    }
}

void Circuit::reset_tariff_energy() {
    std::fill(energies_.begin() + first_tariff_meter, energies_.end(), Energies{});
}

} // namespace busbar::simulator
