#include "common/parameters/parameter_table.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "support/codes.hpp"
#include "support/text.hpp"

namespace busbar::adapters {
namespace {

constexpr std::int64_t least_count = std::numeric_limits<std::int32_t>::min();
constexpr std::int64_t most_count = std::numeric_limits<std::uint32_t>::max();

/// What a row inherits from the blocks around it.
struct BlockContext {
    std::int64_t shift = 0;  ///< Added to its address.
    std::int64_t number = 0; ///< For `{n}`.
    bool communication = false;
};

std::int64_t integer_or(const yaml::Node& row, std::string_view key, std::int64_t fallback) {
    const yaml::Node* node = row.find(key);
    return node != nullptr ? node->integer(least_count, most_count) : fallback;
}

Decimal number_or(const yaml::Node& row, std::string_view key, Decimal fallback) {
    const yaml::Node* node = row.find(key);
    return node != nullptr ? node->number() : fallback;
}

bool flag(const yaml::Node& row, std::string_view key) {
    const yaml::Node* node = row.find(key);
    return node != nullptr && node->boolean();
}

bool model_has(const yaml::Node& row, const ParameterTableOptions& options) {
    const yaml::Node* models = row.find("models");
    if (models == nullptr) {
        return true;
    }
    if (models->is_map()) {
        const yaml::Node* since = models->find(options.model);
        return since != nullptr && since->integer(0, 0xFF) <= options.firmware;
    }
    return std::ranges::any_of(models->one_or_many(), [&](const yaml::Node& model) {
        return model.text() == options.model;
    });
}

Json choice_value(const yaml::Node& choice) {
    const auto number = Decimal::parse(choice.text());
    return number ? Json(*number) : Json(choice.text());
}

std::vector<NamedCount> load_choices(const yaml::Node& choices) {
    std::vector<NamedCount> named;
    if (choices.is_list()) {
        for (const yaml::Node& choice : choices.items()) {
            named.push_back({std::ssize(named), choice_value(choice)});
        }
        return named;
    }
    for (const yaml::Node& choice : choices.entries()) {
        const auto count = text::parse_integer(choice.key());
        if (!count) {
            choice.fail("the key of a choice is its count");
        }
        named.push_back({*count, choice_value(choice)});
    }
    return named;
}

void load_type(Parameter& parameter, const yaml::Node& row) {
    if (const yaml::Node* type = row.find("type")) {
        parameter.type = static_cast<ParameterType>(
            type->choice({"u16", "i16", "u32", "i32", "ip", "text", "custom"}));
    }
    switch (parameter.type) {
    case ParameterType::u16:
    case ParameterType::i16:
        break;
    case ParameterType::u32:
    case ParameterType::i32:
    case ParameterType::ip:
        parameter.words = 2;
        break;
    case ParameterType::text:
        parameter.words = static_cast<std::uint16_t>(row.require("words").integer(1, 64));
        break;
    case ParameterType::custom:
        parameter.words = static_cast<std::uint16_t>(integer_or(row, "words", 1));
        break;
    }
}

void load_range(Parameter& parameter, const yaml::Node& row) {
    if (const yaml::Node* choices = row.find("choices")) {
        parameter.named = load_choices(*choices);
    }
    if (parameter.type == ParameterType::ip) {
        parameter.max = most_count;
    } else if (parameter.type != ParameterType::text &&
               (parameter.named.empty() || row.find("min") != nullptr ||
                row.find("max") != nullptr)) {
        parameter.min = row.require("min").integer(least_count, most_count);
        parameter.max = row.require("max").integer(parameter.min, most_count);
    }
    parameter.scale = number_or(row, "scale", 1);
    parameter.offset = number_or(row, "offset", 0);
    if (parameter.scale <= 0) {
        row.fail("the scale must be above 0");
    }
}

RawValue load_default(const Parameter& parameter, const yaml::Node& row,
                      const BlockContext& place) {
    const yaml::Node* given = row.find("default");
    if (given == nullptr) {
        const bool has_range = parameter.min <= parameter.max || parameter.named.empty();
        return {.count = has_range ? parameter.min : parameter.named.front().count};
    }
    if (parameter.type == ParameterType::text ||
        (parameter.type == ParameterType::ip && !text::parse_integer(given->text()))) {
        return to_raw(parameter,
                      text::replaced(given->text(), "{n}", std::to_string(place.number)));
    }
    return {.count = given->integer(least_count, most_count)};
}

Parameter load_row(const yaml::Node& row, const BlockContext& place,
                   std::vector<std::string> keys) {
    keys.insert(keys.end(),
                {"code", "name", "address", "type", "words", "min", "max", "scale", "offset",
                 "unit", "choices", "default", "secret", "communication", "adjustable", "models"});
    row.allow_keys(keys);
    Parameter parameter;
    parameter.code =
        text::replaced(row.require("code").text(), "{n}", fmt::format("{:02}", place.number));
    parameter.name =
        text::replaced(row.require("name").text(), "{n}", std::to_string(place.number));
    if (const yaml::Node* unit = row.find("unit")) {
        parameter.unit = unit->text();
    }
    parameter.address =
        static_cast<std::uint16_t>(row.require("address").integer(0, 0xFFFF) + place.shift);
    load_type(parameter, row);
    load_range(parameter, row);
    parameter.initial = load_default(parameter, row, place);
    parameter.secret = flag(row, "secret");
    parameter.communication = place.communication || flag(row, "communication");
    parameter.adjustable = flag(row, "adjustable");
    parameter.row = row;
    return parameter;
}

// NOLINTNEXTLINE(misc-no-recursion): blocks nest, as deep as the built-in tables do.
void load_entry(ParameterTable& table, const yaml::Node& entry, BlockContext place,
                const ParameterTableOptions& options) {
    if (!model_has(entry, options)) {
        return;
    }
    const yaml::Node* rows = entry.find("parameters");
    if (rows == nullptr) {
        table.push_back(load_row(entry, place, options.family_keys));
        return;
    }
    entry.allow_keys({"parameters", "repeat", "first", "stride", "models", "communication"});
    place.communication = place.communication || flag(entry, "communication");
    place.number = integer_or(entry, "first", entry.find("repeat") != nullptr ? 1 : place.number);
    for (std::int64_t left = integer_or(entry, "repeat", 1); left > 0; --left) {
        for (const yaml::Node& row : rows->items()) {
            load_entry(table, row, place, options);
        }
        place.shift += integer_or(entry, "stride", 0);
        ++place.number;
    }
}

} // namespace

ParameterTable load_parameters(const yaml::Node& document, const ParameterTableOptions& options) {
    const BlockContext start{.shift = -integer_or(document, "address_base", 0)};
    ParameterTable table;
    for (const yaml::Node& entry : document.require("parameters").items()) {
        load_entry(table, entry, start, options);
    }
    std::vector<std::string> codes;
    codes.reserve(table.size());
    for (const Parameter& parameter : table) {
        codes.push_back(parameter.code);
    }
    std::ranges::sort(codes);
    if (const auto twice = std::ranges::adjacent_find(codes); twice != codes.end()) {
        find_parameter(table, *twice)->row.fail(*twice + " is listed twice");
    }
    return table;
}

const Parameter* find_parameter(const ParameterTable& table, std::string_view code) {
    auto found = std::ranges::find(table, code, &Parameter::code);
    if (found == table.end()) {
        found = std::ranges::find(table, text::plain_code(code),
                                  [](const Parameter& row) { return text::plain_code(row.code); });
    }
    return found == table.end() ? nullptr : &*found;
}

bool holds_secret(const ParameterTable& table, const modbus::Block& block) {
    return std::ranges::any_of(table, [&](const Parameter& parameter) {
        // The differences wrap at FFFFH, as addresses do.
        const auto into_block = static_cast<std::uint16_t>(parameter.address - block.address);
        const auto into_parameter = static_cast<std::uint16_t>(block.address - parameter.address);
        return parameter.secret && (into_block < block.count || into_parameter < parameter.words);
    });
}

} // namespace busbar::adapters
