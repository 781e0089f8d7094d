#include "lovato_dmg/event_slot.hpp"

#include <span>

#include <fmt/core.h>

#include "common/built_in.hpp"

namespace busbar::lovato_dmg {

namespace {

constexpr std::size_t class_word = 5;
constexpr std::size_t type_word = 6;
constexpr std::size_t number_word = 7;
constexpr std::size_t measure_word = 8;
constexpr std::uint16_t measure_class = 1;

using FourWords = std::span<const std::uint16_t, 4>;

bool cannot_be_bytes(FourWords words) {
    return words[0] == 0 && words[1] == 0 && (words[2] > 0xFF || words[3] > 0xFF);
}

/// The manual gives four registers to a 32-bit value, and does not give the layout. This assumes
/// one byte in each register, unless these words or the words of the event's time make that
/// impossible.
std::uint32_t spread_long(FourWords words, FourWords time) {
    if (cannot_be_bytes(words) || (cannot_be_bytes(time) && words[0] == 0 && words[1] == 0)) {
        return (std::uint32_t{words[2]} << 16U) | words[3];
    }
    std::uint32_t value = 0;
    for (const std::uint16_t word : words) {
        value = (value << 8U) | (word & 0xFFU);
    }
    return value;
}

const yaml::Node& tables() {
    static const yaml::Node file = adapters::built_in_yaml("events.yaml");
    return file;
}

/// The code as its key, and the text; nullptr if the manual has no such event.
const yaml::Node* wording(std::uint16_t event_class, std::uint16_t type) {
    const auto* types = tables().require("classes").find(std::to_string(event_class));
    return types != nullptr && type < types->entries().size() ? &types->entries()[type] : nullptr;
}

/// Adds the measure to the details, and gives it in words.
std::string describe_measure(const MeterScales& scales, std::uint16_t number, std::uint32_t raw,
                             DeviceTime time, Json& details) {
    static const NumberedNames names = numbered_names(tables().require("measures"));
    const auto name = names.find(number);
    if (name == names.end()) {
        return fmt::format("measure {}", number);
    }
    const MeasureScale scale = scales.of(name->second);
    const Value value = scales.value(scale, raw, time);
    details.set("measure", name->second);
    details.set("value", value);
    details.set("unit", scale.unit);
    if (value.is_null()) {
        return name->second;
    }
    return fmt::format("{}: {}{}{}", name->second, value.dump(), scale.unit.empty() ? "" : " ",
                       scale.unit);
}

} // namespace

std::uint32_t EventSlot::stamp() const {
    const FourWords time = std::span(words).first<4>();
    return spread_long(time, time);
}

std::uint32_t EventSlot::fingerprint() const {
    if (empty()) {
        return 0;
    }
    std::uint32_t hash = 2166136261U; // FNV-1a, since std::hash may change between builds.
    for (const std::uint16_t word : std::span(words).first<measure_word + 4>()) {
        hash = (hash ^ word) * 16777619U;
    }
    return hash == 0 ? 1 : hash;
}

device::LogEntry EventSlot::decode(const MeterScales& scales) const {
    const std::uint16_t event_class = words[class_word];
    const std::uint16_t type = words[type_word];
    const std::uint16_t number = words[number_word];
    const std::uint32_t raw =
        spread_long(std::span(words).subspan<measure_word, 4>(), std::span(words).first<4>());

    const DeviceTime time = from_stamp(stamp());
    device::LogEntry entry{.time = time,
                           .details = Json::object({{"number", number}, {"raw", raw}})};
    const yaml::Node* known = wording(event_class, type);
    if (known == nullptr) {
        entry.code = fmt::format("class_{}_type_{}", event_class, type);
        entry.text = fmt::format("Unknown event of class {}, type {}", event_class, type);
        return entry;
    }
    const std::string subject = event_class == measure_class
                                    ? describe_measure(scales, number, raw, time, entry.details)
                                    : std::to_string(number);
    entry.code = known->key();
    entry.text = fmt::format(fmt::runtime(known->text()), subject);
    return entry;
}

} // namespace busbar::lovato_dmg
