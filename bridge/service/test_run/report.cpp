#include "service/test_run/report.hpp"

#include <algorithm>

namespace busbar::service {
namespace {

/// Above an engine's idle speed.
constexpr Decimal working_frequency = 40;
constexpr Decimal steady_rise(101, -2);

Decimal in_seconds(Duration time) {
    return Decimal(std::chrono::round<std::chrono::milliseconds>(time).count(), -3).rounded(1);
}

/// True for a value that the controller does not measure.
bool has_levelled(std::optional<Decimal> before, std::optional<Decimal> now, Decimal least) {
    return !now || (before && *now >= least && *now <= *before * steady_rise);
}

} // namespace

TestReport::TestReport() {
    const Json units = Json::object({{"seconds_to_start", "s"},
                                     {"seconds_run", "s"},
                                     {"battery_voltage_min", "V"},
                                     {"voltage_min", "V"},
                                     {"voltage_max", "V"},
                                     {"frequency_min", "Hz"},
                                     {"frequency_max", "Hz"}});
    for (const Json::Member& figure : units.members()) {
        figures_.add(figure.key, nullptr);
    }
    figures_.add("voltage_point", nullptr).add("alarms", Json::array()).add("units", units);
}

void TestReport::set_time_to_start(Duration time) {
    figures_.set("seconds_to_start", in_seconds(time));
}

void TestReport::set_time_run(Duration time) {
    figures_.set("seconds_run", in_seconds(time));
}

void TestReport::add_battery_voltage(std::optional<Decimal> voltage) {
    lower("battery_voltage_min", voltage);
}

void TestReport::add_alarms(const std::vector<std::string>& codes) {
    Json all = figures_["alarms"];
    for (const std::string& code : codes) {
        if (std::ranges::count(all.items(), Json(code)) == 0) {
            all.push_back(code);
        }
    }
    figures_.set("alarms", std::move(all));
}

void TestReport::add_output(const GeneratorOutput& output) {
    if (!output.voltage && !output.frequency) {
        return;
    }
    const GeneratorOutput before = std::exchange(last_output_, output).value_or(GeneratorOutput());
    up_to_speed_ =
        up_to_speed_ || (has_levelled(before.voltage, output.voltage, live_voltage) &&
                         has_levelled(before.frequency, output.frequency, working_frequency));
    if (!up_to_speed_) {
        return;
    }
    if (output.voltage) {
        figures_.set("voltage_point", output.voltage_point);
    }
    lower("voltage_min", output.voltage);
    raise("voltage_max", output.voltage);
    lower("frequency_min", output.frequency);
    raise("frequency_max", output.frequency);
}

void TestReport::lower(const char* member, std::optional<Decimal> value) {
    if (value && (figures_[member].is_null() || *value < figures_[member].number())) {
        figures_.set(member, *value);
    }
}

void TestReport::raise(const char* member, std::optional<Decimal> value) {
    if (value && (figures_[member].is_null() || *value > figures_[member].number())) {
        figures_.set(member, *value);
    }
}

} // namespace busbar::service
