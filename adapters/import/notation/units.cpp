#include "import/notation/units.hpp"

#include <algorithm>
#include <array>

#include "import/notation/words.hpp"
#include "support/text.hpp"

namespace busbar::importer {
namespace {

struct KnownUnit {
    std::string_view symbol;
    /// In lower case and without blanks. None where the case matters, as for mW and MW.
    std::string_view spellings;
    std::string_view standard = {};
    int exponent = 0;
};

constexpr auto known_units = std::to_array<KnownUnit>({
    {"V", "v volt volts vac vdc vrms В"},
    {"mV", "", "V", -3},
    {"kV", "kv", "V", 3},
    {"A", "a amp amps ampere amperes ampère arms aac adc А"},
    {"mA", "", "A", -3},
    {"kA", "ka", "A", 3},
    {"W", "w watt watts wac wdc Вт"},
    {"mW", "", "W", -3},
    {"kW", "kw kilowatt kilowatts кВт", "W", 3},
    {"MW", "", "W", 6},
    {"VA", "va voltamp voltamps voltampere"},
    {"kVA", "kva", "VA", 3},
    {"MVA", "", "VA", 6},
    {"var", "var vars"},
    {"kvar", "kvar", "var", 3},
    {"Mvar", "", "var", 6},
    {"Hz", "hz hertz Гц"},
    {"mHz", "", "Hz", -3},
    {"mWh", "", "kWh", -6},
    {"Wh", "wh watthour watthours", "kWh", -3},
    {"kWh", "kwh kw-h kw·h kw*h kilowatthours кВт·ч кВтч"},
    {"MWh", "", "kWh", 3},
    {"GWh", "gwh", "kWh", 6},
    {"varh", "varh", "kvarh", -3},
    {"kvarh", "kvarh"},
    {"Mvarh", "", "kvarh", 3},
    {"VAh", "vah", "kVAh", -3},
    {"kVAh", "kvah"},
    {"MVAh", "", "kVAh", 3},
    {"Ah", "ah"},
    {"%", "% percent pct prozent"},
    {"°C", "°c ºc ℃ c° degc celsius degreesc degreecelsius degreescelsius"},
    {"°F", "°f ºf ℉ degf fahrenheit"},
    {"K", "kelvin"},
    {"°", "deg degree degrees"},
    {"ms", "msec"},
    {"s", "sec secs second seconds"},
    {"min", "min mins minute minutes"},
    {"h", "hr hrs hour hours"},
    {"rpm", "rpm"},
    {"bar", "bar"},
    {"mbar", "mbar"},
    {"Pa", ""},
    {"kPa", "kpa"},
    {"ppm", "ppm"},
    {"m³", "m3"},
    {"m³/h", "m3/h"},
});

const KnownUnit* find_unit(std::string_view symbol) {
    const auto* found = std::ranges::find(known_units, symbol, &KnownUnit::symbol);
    return found == known_units.end() ? nullptr : found;
}

} // namespace

std::string parse_unit(std::string_view text) {
    text = text::trim(text);
    if (text.size() > 2 && (text.front() == '[' || text.front() == '(') &&
        (text.back() == ']' || text.back() == ')')) {
        text = text.substr(1, text.size() - 2);
    }
    if (is_blank(text) || text == "1") {
        return "";
    }
    std::string word = text::lower(text);
    std::erase_if(word, [](char c) { return c == ' ' || c == '.'; });
    const auto* found = std::ranges::find_if(
        known_units, [&](const KnownUnit& unit) { return is_among(word, unit.spellings); });
    return std::string(found == known_units.end() ? text : found->symbol);
}

bool is_known_unit(std::string_view unit) {
    return find_unit(unit) != nullptr;
}

StandardUnit standard_unit(const std::string& unit) {
    const KnownUnit* known = find_unit(unit);
    if (known == nullptr || known->standard.empty()) {
        return {unit};
    }
    return {std::string(known->standard), known->exponent};
}

bool is_energy_unit(const std::string& unit) {
    return is_among(text::lower(standard_unit(unit).unit), "kwh kvarh kvah mwh mvarh mvah");
}

} // namespace busbar::importer
