#include "mqtt/formats/home_assistant/classes.hpp"

#include <algorithm>
#include <array>

#include "support/text.hpp"

namespace busbar::mqtt::home_assistant {
namespace {

/// Which state classes a device class allows.
enum class StateClasses { measurement, totals, both };

struct DeviceClass {
    std::string_view device_class;
    std::string_view units; ///< Separated by blanks.
    StateClasses allows = StateClasses::measurement;
};

constexpr std::array device_classes{
    DeviceClass{"voltage", "mV V kV"},
    DeviceClass{"current", "mA A"},
    DeviceClass{"power", "mW W kW MW"},
    DeviceClass{"reactive_power", "var kvar"},
    DeviceClass{"apparent_power", "VA kVA"},
    DeviceClass{"frequency", "Hz kHz"},
    DeviceClass{"temperature", "°C °F K"},
    DeviceClass{"pressure", "Pa hPa kPa mbar bar psi"},
    DeviceClass{"volume_flow_rate", "m³/h m³/s L/h L/min L/s"},
    DeviceClass{"energy", "Wh kWh MWh GWh kJ MJ GJ", StateClasses::totals},
    DeviceClass{"reactive_energy", "varh kvarh", StateClasses::totals},
    DeviceClass{"volume", "L m³ gal", StateClasses::totals},
    DeviceClass{"duration", "ms s min h d", StateClasses::both},
};

const DeviceClass* device_class_for(std::string_view unit) {
    const auto* found = std::ranges::find_if(device_classes, [unit](const DeviceClass& match) {
        const auto units = text::split(match.units, ' ');
        return std::ranges::find(units, unit) != units.end();
    });
    return found == device_classes.end() ? nullptr : found;
}

bool name_contains(const PointInfo& point, std::string_view word) {
    return point.name.find(word) != std::string::npos;
}

} // namespace

SensorClasses classes_of_number(const PointInfo& point) {
    const auto* match = device_class_for(point.unit);
    if (point.counter) {
        const bool fits = match != nullptr && match->allows != StateClasses::measurement;
        return {fits ? match->device_class : "", "total_increasing"};
    }
    if (match == nullptr) {
        const bool ratio = name_contains(point, "power_factor") || name_contains(point, "cos_phi");
        return {ratio && point.unit.empty() ? "power_factor" : "", "measurement"};
    }
    if (match->allows != StateClasses::totals) {
        return {match->device_class, "measurement"};
    }
    // A volume that can fall is the content of a tank. An energy that can fall is a balance.
    return match->device_class == "volume" ? SensorClasses{"volume_storage", "measurement"}
                                           : SensorClasses{match->device_class, "total"};
}

std::string_view class_of_boolean(const PointInfo& point) {
    if (point.name == "alarm" || point.name.starts_with("alarm_") ||
        point.name.ends_with("_alarm") || point.name.ends_with("_fault")) {
        return "problem";
    }
    return point.name.ends_with("running") ? "running" : "";
}

} // namespace busbar::mqtt::home_assistant
