#include "lovato_dmg/datalog/measures.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "common/built_in.hpp"
#include "lovato_dmg/registers.hpp"
#include "support/text.hpp"

namespace busbar::lovato_dmg {

namespace {

/// By type.
constexpr std::array<std::string_view, 4> suffixes{"", "_average", "_max", "_min"};

std::string note_key(const std::string& model) {
    return model + "_datalog_measures";
}

std::map<std::string, MeasureTable> load_tables() {
    const yaml::Node file = adapters::built_in_yaml("datalog.yaml");
    std::map<std::string, MeasureTable> tables;
    for (const auto& model : file.entries()) {
        tables.emplace(model.key(), model);
    }
    return tables;
}

} // namespace

std::string Measure::name() const {
    return point + std::string(suffixes.at(type));
}

std::vector<std::string> names_of(const Measures& measures) {
    std::vector<std::string> names;
    for (const Measure& measure : measures) {
        names.push_back(measure.name());
    }
    return names;
}

const MeasureTable* MeasureTable::of(const std::string& model) {
    static const auto tables = load_tables();
    const auto found = tables.find(model);
    return found == tables.end() ? nullptr : &found->second;
}

MeasureTable::MeasureTable(const yaml::Node& table)
    : points_(numbered_names(table.require("indexes"))),
      statistics_to_(static_cast<int>(table.require("statistics_to").integer(0, 255))) {}

std::vector<std::string> MeasureTable::names() const {
    std::vector<std::string> names;
    for (const std::string_view suffix : suffixes) {
        for (const auto& [index, point] : points_) {
            if (suffix.empty() || index <= statistics_to_) {
                names.push_back(point + std::string(suffix));
            }
        }
    }
    return names;
}

Measure MeasureTable::find(const Json& name) const {
    if (!name.is_text()) {
        throw Error(ErrorCode::bad_argument, "'measures' must be a list of names");
    }
    for (const auto& [index, point] : points_) {
        if (!name.text().starts_with(point)) {
            continue;
        }
        const auto* suffix = std::ranges::find(suffixes, name.text().substr(point.size()));
        if (suffix != suffixes.end()) {
            return {point, static_cast<std::uint16_t>(index),
                    static_cast<std::uint16_t>(suffix - suffixes.begin())};
        }
    }
    throw Error(ErrorCode::bad_argument,
                fmt::format("the datalogger has no measure '{}'{}", name.text().substr(0, 64),
                            text::suggestion(name.text(), names())));
}

Measures MeasureTable::parse(const Json& names) const {
    if (names.items().empty() || names.items().size() > datalog_slots) {
        throw Error(ErrorCode::bad_argument,
                    fmt::format("'measures' must name from 1 to {} measures", datalog_slots));
    }
    Measures measures;
    for (const Json& name : names.items()) {
        Measure measure = find(name);
        if (std::ranges::count(measures, measure) != 0) {
            throw Error(ErrorCode::bad_argument, "'measures' names " + measure.name() + " twice");
        }
        measures.push_back(std::move(measure));
    }
    return measures;
}

std::optional<Measures> MeasureTable::from_registers(const modbus::Words& indexes,
                                                     const modbus::Words& types) const {
    Measures measures;
    for (std::size_t slot = 0; slot < indexes.size(); ++slot) {
        if (indexes[slot] == 0) {
            continue;
        }
        const auto point = points_.find(indexes[slot]);
        const bool after_a_gap = slot != measures.size();
        if (point == points_.end() || types[slot] >= suffixes.size() || after_a_gap) {
            return std::nullopt;
        }
        measures.push_back({point->second, indexes[slot], types[slot]});
    }
    return measures.empty() ? std::nullopt : std::optional(measures);
}

Task<> remember_measures(device::Session& session, std::string model, Measures measures) {
    Json note = measures.empty() ? Json() : Json(names_of(measures));
    return session.remember(note_key(model), std::move(note));
}

Task<std::optional<Measures>> recall_measures(device::Session& session, std::string model) {
    const Json note = co_await session.recall(note_key(model));
    if (note.is_null()) {
        co_return std::nullopt;
    }
    co_return MeasureTable::of(model)->parse(note);
}

Task<std::optional<Measures>> ask_for_measures(device::Session& session, std::string model) {
    try {
        const auto indexes = co_await session.read_input(address::datalog_measures, datalog_slots);
        const auto types = co_await session.read_input(address::datalog_types, datalog_slots);
        co_return MeasureTable::of(model)->from_registers(indexes, types);
    } catch (const device::ExceptionReply&) {
        co_return std::nullopt;
    }
}

} // namespace busbar::lovato_dmg
