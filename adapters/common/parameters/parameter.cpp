#include "common/parameters/parameter.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "common/device_text.hpp"
#include "model/error.hpp"
#include "support/text.hpp"

namespace busbar::adapters {
namespace {

std::string spelling(const Json& value) {
    return value.is_text() ? value.text() : value.dump();
}

const NamedCount* find_named(const Parameter& parameter, std::int64_t count) {
    const auto found = std::ranges::find(parameter.named, count, &NamedCount::count);
    return found == parameter.named.end() ? nullptr : &*found;
}

Decimal scaled(const Parameter& parameter, std::int64_t count) {
    return Decimal(count) * parameter.scale + parameter.offset;
}

std::size_t max_characters(const Parameter& parameter) {
    return std::size_t{parameter.words} * 2;
}

std::string what_it_takes(const Parameter& parameter) {
    if (parameter.type == ParameterType::text) {
        return fmt::format("text of at most {} Latin-1 characters", max_characters(parameter));
    }
    if (parameter.type == ParameterType::ip) {
        return "an IP address such as 192.168.1.10";
    }
    const ParameterInfo info = describe(parameter);
    std::vector<std::string> parts;
    if (info.min && info.max) {
        parts.push_back(fmt::format("{} to {}{}{} in steps of {}", info.min->to_string(),
                                    info.max->to_string(), info.unit.empty() ? "" : " ", info.unit,
                                    parameter.scale.to_string()));
    }
    if (!info.choices.empty()) {
        parts.push_back(text::join(info.choices));
    }
    return text::join(parts, ", or ");
}

std::optional<std::int64_t> count_of_ip(std::string_view address) {
    const auto parts = text::split(address, '.');
    std::int64_t count = 0;
    for (const std::string_view part : parts) {
        const auto byte = text::parse_integer(part);
        if (!byte || *byte > 0xFF || part.find_first_not_of("0123456789") != std::string::npos) {
            return std::nullopt;
        }
        count = (count & 0xFF'FFFF) << 8 | *byte;
    }
    return parts.size() == 4 ? std::optional(count) : std::nullopt;
}

std::optional<std::int64_t> count_of_number(const Parameter& parameter, Decimal number) {
    for (const NamedCount& named : parameter.named) {
        if (named.value == Json(number)) {
            return named.count;
        }
    }
    if (number < scaled(parameter, parameter.min) || number > scaled(parameter, parameter.max)) {
        return std::nullopt;
    }
    const auto steps = (number - parameter.offset).in_steps_of(parameter.scale);
    const auto count = steps ? steps->to_integer() : std::nullopt;
    // The subtraction rounds a number with very many digits, so the reverse conversion is checked
    // too.
    if (!count || scaled(parameter, *count) != number || find_named(parameter, *count) != nullptr) {
        return std::nullopt;
    }
    return count;
}

/// A form sends every value as text, so a number may come that way too.
std::optional<std::int64_t> count_of_word(const Parameter& parameter, std::string_view word) {
    for (const NamedCount& named : parameter.named) {
        if (text::equal_ignoring_case(spelling(named.value), word)) {
            return named.count;
        }
    }
    const auto number = Decimal::parse(word);
    return number ? count_of_number(parameter, *number) : std::nullopt;
}

std::optional<std::int64_t> count_of(const Parameter& parameter, const Json& value) {
    if (parameter.type == ParameterType::ip) {
        return value.is_text() ? count_of_ip(value.text()) : std::nullopt;
    }
    if (value.is_bool()) {
        return count_of_word(parameter, value.boolean() ? "on" : "off");
    }
    if (value.is_text()) {
        return count_of_word(parameter, text::trim(value.text()));
    }
    return value.is_number() ? count_of_number(parameter, value.number()) : std::nullopt;
}

} // namespace

bool Parameter::allows(std::int64_t count) const {
    return (min <= count && count <= max) || find_named(*this, count) != nullptr;
}

ParameterInfo describe(const Parameter& parameter) {
    ParameterInfo info{.code = parameter.code,
                       .name = parameter.name,
                       .unit = parameter.unit,
                       .secret = parameter.secret,
                       .communication = parameter.communication};
    for (const NamedCount& named : parameter.named) {
        info.choices.push_back(spelling(named.value));
    }
    std::int64_t least = parameter.min;
    std::int64_t most = parameter.max;
    while (least <= most && find_named(parameter, least) != nullptr) {
        ++least;
    }
    while (least <= most && find_named(parameter, most) != nullptr) {
        --most;
    }
    if (least <= most && parameter.type != ParameterType::ip) {
        info.min = scaled(parameter, least);
        info.max = scaled(parameter, most);
        info.step = parameter.scale;
    }
    return info;
}

Json to_value(const Parameter& parameter, const RawValue& raw) {
    if (!raw.understood) {
        return nullptr;
    }
    if (parameter.type == ParameterType::text) {
        return raw.text;
    }
    if (parameter.type == ParameterType::ip) {
        return fmt::format("{}.{}.{}.{}", raw.count >> 24 & 0xFF, raw.count >> 16 & 0xFF,
                           raw.count >> 8 & 0xFF, raw.count & 0xFF);
    }
    const NamedCount* named = find_named(parameter, raw.count);
    if (named != nullptr) {
        return named->value;
    }
    const bool list_only = parameter.min > parameter.max;
    return list_only ? Json() : Json(scaled(parameter, raw.count));
}

RawValue to_raw(const Parameter& parameter, const Json& value) {
    if (parameter.type != ParameterType::text) {
        if (const auto count = count_of(parameter, value)) {
            return {.count = *count};
        }
    } else if (value.is_text()) {
        const std::string trimmed(text::trim(value.text()));
        const auto bytes = text::to_device(trimmed);
        if (bytes && bytes->size() <= max_characters(parameter)) {
            return {.text = trimmed};
        }
    }
    // The value stays out of the message, because it may be a password.
    const std::string name = parameter.name.empty() ? "" : fmt::format(" ({})", parameter.name);
    throw Error(ErrorCode::bad_argument,
                fmt::format("{}{} takes {}", parameter.code, name, what_it_takes(parameter)));
}

RawValue from_words(const Parameter& parameter, const modbus::Words& words, WordOrder order) {
    if (parameter.type == ParameterType::text) {
        return {.text = text_from_words(words)};
    }
    std::uint32_t bits = words.at(0);
    if (parameter.words == 2) {
        const std::uint32_t second = words.at(1);
        bits = order == WordOrder::high_first ? bits << 16 | second : second << 16 | bits;
    }
    switch (parameter.type) {
    case ParameterType::i16:
        return {.count = static_cast<std::int16_t>(bits)};
    case ParameterType::i32:
        return {.count = static_cast<std::int32_t>(bits)};
    default:
        return {.count = bits};
    }
}

modbus::Words to_words(const Parameter& parameter, const RawValue& raw, WordOrder order) {
    if (parameter.type == ParameterType::text) {
        return text_to_words(raw.text, parameter.words);
    }
    const auto low = static_cast<std::uint16_t>(raw.count);
    const auto high = static_cast<std::uint16_t>(raw.count >> 16);
    if (parameter.words == 1) {
        return {low};
    }
    return order == WordOrder::high_first ? modbus::Words{high, low} : modbus::Words{low, high};
}

} // namespace busbar::adapters
