#include "import/trial/plausibility.hpp"

#include <algorithm>
#include <array>

#include "import/notation/words.hpp"

namespace busbar::importer {
namespace {

struct UsualRange {
    std::string_view units;
    double min;
    double max;
};

constexpr auto usual_ranges = std::to_array<UsualRange>({
    {"V", -1500, 1500},
    {"A", -6300, 6300},
    {"W var VA", -5e6, 5e6},
    {"Hz", 40, 70},
    {"kWh kvarh kVAh", -1e8, 1e8},
    {"°C", -60, 700},
    {"°F", -76, 1300},
    {"K", -100, 1000},
    {"%", -200, 200},
    {"°", -360, 360},
    {"bar", -1, 1000},
    {"rpm", -30'000, 30'000},
    {"h", 0, 500'000},
});

/// Some meters show the quadrant by a power factor beyond 1.
constexpr UsualRange power_factors{"", -2, 2};
constexpr UsualRange drive_frequencies{"Hz", 1, 400};

} // namespace

Verdict judge(const profile::Point& point, Decimal value) {
    if (value == 0) {
        return Verdict::unknown;
    }
    const bool is_float = profile::is_float(point.encoding.type);
    if ((is_float && (value.abs() < Decimal(1, -9) || value.abs() > Decimal(1, 13))) ||
        (point.info.counter && value < 0)) {
        return Verdict::implausible;
    }
    const auto* range = std::ranges::find_if(usual_ranges, [&](const UsualRange& usual) {
        return is_among(point.info.unit, usual.units);
    });
    if (point.info.unit.empty() && has_any_part(point.info.name, "power_factor cos_phi")) {
        range = &power_factors;
    } else if (point.info.unit == "Hz" &&
               has_any_part(point.info.name,
                            "motor drive compressor kompressor verdichter fan pump")) {
        range = &drive_frequencies;
    } else if (range == usual_ranges.end()) {
        return is_float ? Verdict::plausible : Verdict::unknown;
    }
    const double number = value.to_double();
    return number >= range->min && number <= range->max ? Verdict::plausible : Verdict::implausible;
}

} // namespace busbar::importer
