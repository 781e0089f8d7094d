#include "mqtt/formats/home_assistant/classes.hpp"

#include <algorithm>
#include <array>

#include "support/text.hpp"

namespace busbar::mqtt::home_assistant {
namespace {

/// Which state classes a device class allows.
enum class Allows { measurement, totals, both };

struct DeviceClass {
    std::string_view device_class;
    std::string_view units; ///< Separated by blanks.
    Allows allows = Allows::measurement;
};

constexpr std::array quantities{
    DeviceClass{"voltage", "mV V kV"},
    DeviceClass{"current", "mA A"},
    DeviceClass{"power", "mW W kW MW"},
    DeviceClass{"reactive_power", "var kvar"},
    DeviceClass{"apparent_power", "VA kVA"},
    DeviceClass{"frequency", "Hz kHz"},
    DeviceClass{"temperature", "°C °F K"},
    DeviceClass{"pressure", "Pa hPa kPa mbar bar psi"},
    DeviceClass{"volume_flow_rate", "m³/h m³/s L/h L/min L/s"},
    DeviceClass{"energy", "Wh kWh MWh GWh kJ MJ GJ", Allows::totals},
    DeviceClass{"reactive_energy", "varh kvarh", Allows::totals},
    DeviceClass{"volume", "L m³ gal", Allows::totals},
    DeviceClass{"duration", "ms s min h d", Allows::both},
};

const DeviceClass* quantity_in(std::string_view unit) {
    const auto* found = std::ranges::find_if(quantities, [unit](const DeviceClass& quantity) {
        const auto units = text::split(quantity.units, ' ');
        return std::ranges::find(units, unit) != units.end();
    });
    return found == quantities.end() ? nullptr : found;
}

bool names(const PointInfo& point, std::string_view word) {
    return point.name.find(word) != std::string::npos;
}

} // namespace

SensorClasses classes_of_number(const PointInfo& point) {
    const auto* quantity = quantity_in(point.unit);
    if (point.counter) {
        const bool fits = quantity != nullptr && quantity->allows != Allows::measurement;
        return {fits ? quantity->device_class : "", "total_increasing"};
    }
    if (quantity == nullptr) {
        const bool ratio = names(point, "power_factor") || names(point, "cos_phi");
        return {ratio && point.unit.empty() ? "power_factor" : "", "measurement"};
    }
    if (quantity->allows != Allows::totals) {
        return {quantity->device_class, "measurement"};
    }
    // A volume that may fall is a tank's content; such an energy is a balance.
    return quantity->device_class == "volume" ? SensorClasses{"volume_storage", "measurement"}
                                              : SensorClasses{quantity->device_class, "total"};
}

std::string_view class_of_boolean(const PointInfo& point) {
    if (point.name == "alarm" || point.name.starts_with("alarm_") ||
        point.name.ends_with("_alarm") || point.name.ends_with("_fault")) {
        return "problem";
    }
    return point.name.ends_with("running") ? "running" : "";
}

} // namespace busbar::mqtt::home_assistant
