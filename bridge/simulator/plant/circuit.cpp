#include "simulator/plant/circuit.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>
#include <string>

#include "simulator/plant/measures.hpp"
#include "simulator/plant/smooth_noise.hpp"
#include "support/text.hpp"

namespace busbar::simulator {
namespace {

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
constexpr std::array<EnergyCounter, 6> meters{{{"", 1},
                                               {"_partial", 0.08},
                                               {"_tariff_1", 0.6},
                                               {"_tariff_2", 0.4},
                                               {"_tariff_3", 0},
                                               {"_tariff_4", 0}}};
constexpr std::size_t total_meter = 0;
constexpr std::size_t partial_meter = 1;
constexpr std::size_t first_tariff_meter = 2;

/// By kind, then by phase.
using Energies = std::array<double, energy_names.size() * measures::columns>;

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
    std::size_t meter = meters.size() - 1;
    while (!remove_suffix(name, meters.at(meter).suffix)) {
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

enum class Statistic : std::size_t { max_demand, max, min, average, present };
constexpr std::size_t statistics = static_cast<std::size_t>(Statistic::present) + 1;

Statistic remove_statistic(std::string_view& name) {
    if (remove_suffix(name, "_max_demand")) {
        return Statistic::max_demand;
    }
    if (remove_suffix(name, "_average") || remove_suffix(name, "_demand")) {
        return Statistic::average;
    }
    if (remove_suffix(name, "_max")) {
        return Statistic::max;
    }
    if (remove_suffix(name, "_min")) {
        return Statistic::min;
    }
    remove_suffix(name, "_instantaneous");
    return Statistic::present;
}

/// A point that is a measure, or a fixed share of one.
struct MeasureIndex {
    Statistic statistic = Statistic::present;
    std::size_t cell = 0;
    double share = 1;
};

std::optional<MeasureIndex> find_harmonic(std::string_view name) {
    const auto last = name.rfind('_');
    const auto order = text::parse_integer(name.substr(last + 1));
    const auto distortion = measures::index_of("thd" + std::string(name.substr(0, last)));
    if (!order || *order < 2 || *order > 63 || !distortion) {
        return std::nullopt;
    }
    return MeasureIndex{Statistic::present, *distortion,
                        measures::harmonic_share(static_cast<int>(*order))};
}

std::optional<MeasureIndex> find_measure(std::string_view name) {
    if (name.starts_with("harmonic_")) {
        return find_harmonic(name.substr(name.find('_')));
    }
    const auto statistic = remove_statistic(name);
    const auto cell = measures::index_of(name);
    return cell ? std::optional(MeasureIndex{statistic, *cell}) : std::nullopt;
}

} // namespace

struct Circuit::Impl {
    Rating rating;
    measures::OperatingConditions conditions;
    Duration age{};
    Duration measured_at{};
    std::size_t tariff_meter = first_tariff_meter;
    std::array<MeasureValues, statistics> values{};
    std::array<Energies, meters.size()> energies{};

    MeasureValues& of(Statistic statistic) {
        return values.at(static_cast<std::size_t>(statistic));
    }

    /// Adds the energy since the last measurement, at the powers of that measurement, and measures
    /// again.
    void measure() {
        const double seconds = to_seconds(age - measured_at);
        measured_at = age;
        const auto rates = hourly(of(Statistic::present));
        for (const auto meter : {total_meter, partial_meter, tariff_meter}) {
            for (std::size_t cell = 0; cell < rates.size(); ++cell) {
                energies.at(meter)[cell] += rates[cell] * seconds / 3600;
            }
        }
        of(Statistic::present) = measures::at(to_seconds(age), rating, conditions);
        update_statistics(1 - std::exp(-seconds / demand_seconds));
    }

    void update_statistics(double weight) {
        auto& [max_demand, max, min, average, present] = values;
        for (std::size_t cell = 0; cell < measures::count; ++cell) {
            max[cell] = std::max(max[cell], present[cell]);
            min[cell] = std::min(min[cell], present[cell]);
            average[cell] += weight * (present[cell] - average[cell]);
            max_demand[cell] = std::max(max_demand[cell], average[cell]);
        }
    }

    void restart(Statistic statistic, std::string_view prefix) {
        for (std::size_t cell = 0; cell < measures::count; ++cell) {
            if (measures::name_of(cell).starts_with(prefix)) {
                of(statistic)[cell] = of(Statistic::present)[cell];
            }
        }
    }

    void change(double& condition, double value) {
        if (condition != value) {
            condition = value;
            measure();
        }
        // Changes during construction do not count towards the statistics.
        if (age == Duration::zero()) {
            values.fill(MeasureValues(of(Statistic::present)));
        }
    }

    /// The energy at that age, assuming that the load has always had its initial value.
    double steady_energy(EnergyIndex place, double seconds) const {
        const double hours = (rating.hours_run * meters.at(place.meter).share) + (seconds / 3600);
        return hourly(measures::at(0, rating, {}))[place.cell] * std::max(0.0, hours);
    }
};

Circuit::Circuit(const Rating& rating) : impl_(std::make_unique<Impl>()) {
    impl_->rating = rating;
    impl_->values.fill(measures::at(0, rating, {}));
    const auto rates = hourly(impl_->of(Statistic::present));
    for (std::size_t meter = 0; meter < meters.size(); ++meter) {
        const double hours = rating.hours_run * meters.at(meter).share;
        std::ranges::transform(rates, impl_->energies.at(meter).begin(),
                               [hours](double rate) { return rate * hours; });
    }
}

Circuit::~Circuit() = default;

void Circuit::advance(Duration elapsed) {
    impl_->age += elapsed;
    if (impl_->age - impl_->measured_at >= window) {
        impl_->measure();
    }
}

ValueGetter Circuit::getter(std::string_view point) const {
    if (const auto place = find_measure(point)) {
        const double* cell = &impl_->of(place->statistic).at(place->cell);
        return [cell, share = place->share] { return *cell * share; };
    }
    if (const auto place = find_energy(point)) {
        const double* cell = &impl_->energies.at(place->meter).at(place->cell);
        return [cell] { return *cell; };
    }
    return {};
}

double Circuit::value(std::string_view point) const {
    const auto present = getter(point);
    if (!present) {
        throw std::invalid_argument("a circuit has no " + std::string(point));
    }
    return present();
}

std::optional<double> Circuit::past_value(std::string_view point, Duration ago) const {
    const double seconds = to_seconds(impl_->age - ago);
    if (const auto place = find_measure(point)) {
        return measures::at(seconds, impl_->rating, {}).at(place->cell) * place->share;
    }
    if (const auto place = find_energy(point)) {
        return impl_->steady_energy(*place, seconds);
    }
    return std::nullopt;
}

void Circuit::set_supply(double share) {
    impl_->change(impl_->conditions.supply, share);
}

void Circuit::set_load(double share) {
    impl_->change(impl_->conditions.load, share);
}

void Circuit::set_compensation(double var) {
    impl_->change(impl_->conditions.compensation, var);
}

void Circuit::set_tariff(int tariff) {
    impl_->measure();
    impl_->tariff_meter =
        first_tariff_meter + static_cast<std::size_t>(std::clamp(tariff, 1, 4) - 1);
}

void Circuit::reset_min(std::string_view prefix) {
    impl_->restart(Statistic::min, prefix);
}

void Circuit::reset_max(std::string_view prefix) {
    impl_->restart(Statistic::max, prefix);
}

void Circuit::reset_min_max(std::string_view prefix) {
    reset_min(prefix);
    reset_max(prefix);
}

void Circuit::reset_max_demand() {
    impl_->of(Statistic::max_demand) = impl_->of(Statistic::average);
}

void Circuit::reset_total_energy() {
    impl_->energies = {};
}

void Circuit::reset_partial_energy() {
    impl_->energies[partial_meter] = {};
}

void Circuit::reset_tariff_energy() {
    std::fill(impl_->energies.begin() + first_tariff_meter, impl_->energies.end(), Energies{});
}

} // namespace busbar::simulator
