#include <fmt/core.h>

#include "modbus/pdu.hpp"
#include "model/error.hpp"
#include "profile/load/load.hpp"
#include "support/text.hpp"

namespace busbar::profile {
namespace {

constexpr int featured_by_default = 20;
constexpr int headlines_by_default = 6;
constexpr Duration longest_gap = std::chrono::seconds(1);

void mark_listed(const yaml::Node& list, Prominence prominence, const LoadContext& context,
                 ProfileDefinition& definition) {
    std::size_t points = 0;
    for (const GroupDefinition& group : definition.groups) {
        points += group.points.size();
    }
    for (const yaml::Node& name : list.items()) {
        context.budget->spend(points / 4, name);
        Point* point = find_defined_point(definition, name.text());
        if (point != nullptr && !point->hidden) {
            point->info.prominence = prominence;
        } else if (has_one_variant(context)) {
            name.fail(fmt::format("there is no point '{}'", name.text()));
        }
    }
}

/// Raises the first `count` polled points that have the prominence `from`.
void mark_first(int count, Prominence from, Prominence to, ProfileDefinition& definition) {
    for (GroupDefinition& group : definition.groups) {
        for (PointDefinition& each : group.points) {
            PointInfo& info = each.point.info;
            if (group.every && !each.point.hidden && info.prominence == from && count-- > 0) {
                info.prominence = to;
            }
        }
    }
}

std::string kind_of(const ProfileRow& file) {
    static const std::vector<std::string> kinds{"generic",        "meter",       "genset",
                                                "capacitor_bank", "panel_meter", "inverter"};
    const yaml::Node* kind = file.find("kind");
    return kinds[kind == nullptr ? 0 : kind->choice(kinds)];
}

ReadLimits limits_in(const ProfileRow& file) {
    const auto limit = [&](std::string_view key, int most, int fallback) {
        return static_cast<std::uint16_t>(file.integer(key, 1, most, fallback));
    };
    constexpr int most = modbus::max_read_registers;
    const std::uint16_t registers = limit("max_registers", most, most);
    return {registers, limit("max_registers_ascii", most, registers),
            limit("max_bits", modbus::max_read_bits, modbus::max_read_bits)};
}

/// A list of texts, each of which may be a map with `text` and a condition.
std::vector<std::string> texts_under(std::string_view key, const ProfileRow& file) {
    std::vector<std::string> texts;
    const yaml::Node* list = file.find(key);
    for (const yaml::Node& item : list == nullptr ? std::vector<yaml::Node>() : list->items()) {
        if (!item.is_map()) {
            texts.push_back(item.text());
            continue;
        }
        item.allow_keys({"text", "when", "unless"});
        if (file.selector().admits(item)) {
            texts.push_back(item.require("text").text());
        }
    }
    return texts;
}

SerialSettings serial_settings_in(const yaml::Node& node) {
    const std::vector<std::string_view> words = text::split(node.text(), ' ');
    const auto baud = words.size() == 2 ? text::parse_integer(words[0]) : std::nullopt;
    if (!baud) {
        node.fail(fmt::format("'{}' is not tcp, or a baud rate and a format such as 9600 8N1",
                              node.text()));
    }
    try {
        return {modbus::checked_baud(*baud), modbus::parse_format(words[1])};
    } catch (const Error& error) {
        node.fail(error.what());
    }
}

void load_bus_settings(const ProfileRow& file, ModelInfo& info) {
    if (const yaml::Node* settings = file.find("factory_settings")) {
        for (const yaml::Node& each : settings->one_or_many()) {
            if (text::equal_ignoring_case(each.text(), "tcp")) {
                info.factory_tcp = true;
            } else {
                info.factory_settings.push_back(serial_settings_in(each));
            }
        }
    }
    if (const yaml::Node* unit = file.find("factory_unit")) {
        info.factory_unit = static_cast<int>(unit->integer(0, 255));
    }
    if (const yaml::Node* gap = file.find("gap")) {
        info.gap = gap->duration();
        if (info.gap > longest_gap) {
            gap->fail("'gap' is at most 1s, because a stop on the same bus must wait that long");
        }
    }
}

} // namespace

bool has_one_variant(const LoadContext& context) {
    return context.root.find("models") == nullptr && context.root.find("options") == nullptr &&
           context.variant.firmware == Variant::newest;
}

ModelInfo load_model_info(const ProfileRow& file, const std::string& model) {
    ModelInfo info{.vendor = file.text("vendor"),
                   .title = file.text("title", model),
                   .kind = kind_of(file),
                   .warnings = texts_under("warnings", file),
                   .sources = texts_under("sources", file),
                   .notes = texts_under("notes", file),
                   .address_base = file.integer("address_base", 0, highest_address, 0),
                   .limits = limits_in(file),
                   .recheck = file.flag("recheck")};
    if (const yaml::Node* mode = file.find("off_load_mode")) {
        const std::vector<std::string> modes{"manual", "test"};
        info.off_load_mode = modes[mode->choice(modes)];
    }
    if (const yaml::Node* code = file.find("type_code")) {
        info.type_code = static_cast<int>(code->integer(0, 0xFFFF));
    }
    if (const yaml::Node* names = file.find_map("alarm_names")) {
        for (const yaml::Node& name : names->entries()) {
            info.alarm_names[name.key()] = name.text();
        }
    }
    load_bus_settings(file, info);
    return info;
}

void load_prominence(const ProfileRow& file, const LoadContext& context,
                     ProfileDefinition& definition) {
    using enum Prominence;
    if (const yaml::Node* list = file.find("featured")) {
        mark_listed(*list, featured, context, definition);
    } else {
        mark_first(featured_by_default, ordinary, featured, definition);
    }
    if (const yaml::Node* list = file.find("headline")) {
        mark_listed(*list, headline, context, definition);
    } else {
        mark_first(headlines_by_default, featured, headline, definition);
    }
}

} // namespace busbar::profile
