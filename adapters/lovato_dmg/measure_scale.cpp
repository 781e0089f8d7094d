#include "lovato_dmg/measure_scale.hpp"

#include "support/text.hpp"

namespace busbar::lovato_dmg {

namespace {

std::vector<std::string> alternatives(std::string_view inside_braces) {
    std::vector<std::string> words;
    if (const auto dots = inside_braces.find(".."); dots != std::string_view::npos) {
        const auto first = text::parse_integer(inside_braces.substr(0, dots)).value();
        const auto last = text::parse_integer(inside_braces.substr(dots + 2)).value();
        for (auto number = first; number <= last; ++number) {
            words.push_back(std::to_string(number));
        }
    } else {
        for (const auto word : text::split(inside_braces, ',')) {
            words.emplace_back(word);
        }
    }
    return words;
}

void expand(const std::string& pattern, int& number, NumberedNames& names) {
    const auto open = pattern.find('{');
    if (open == std::string::npos) {
        names.emplace(number++, pattern);
        return;
    }
    const auto close = pattern.find('}', open);
    for (const auto& word : alternatives(pattern.substr(open + 1, close - open - 1))) {
        expand(pattern.substr(0, open) + word + pattern.substr(close + 1), number, names);
    }
}

} // namespace

NumberedNames numbered_names(const yaml::Node& map) {
    NumberedNames names;
    for (const auto& entry : map.entries()) {
        auto number = static_cast<int>(text::parse_integer(entry.key()).value());
        expand(entry.text(), number, names);
    }
    return names;
}

MeasureScale MeterScales::of(std::string_view name) const {
    // The DMG900 logs two neutral currents, the calculated and the measured; one has a register.
    const auto found = profile->find_point(name == "current_n_measured" ? "current_n" : name);
    if (found == nullptr) {
        return {};
    }
    return {.scale = found->encoding.scale,
            .is_signed = found->encoding.type == profile::Type::i32,
            .is_power = found->tag == "power",
            .unit = found->info.unit};
}

Value MeterScales::value(const MeasureScale& measure, std::uint32_t raw,
                         DeviceTime logged_at) const {
    const std::optional<bool> coarse =
        measure.is_power ? was_coarse(power_scales, logged_at) : false;
    if (!coarse) {
        return {};
    }
    const Decimal count =
        measure.is_signed ? Decimal(static_cast<std::int32_t>(raw)) : Decimal(raw);
    return count * measure.scale * (*coarse ? coarse_factor : 1);
}

} // namespace busbar::lovato_dmg
