#include <fmt/core.h>

#include "model/csv.hpp"
#include "queries/answers.hpp"

namespace busbar::queries {
namespace {

using history::Series;
using history::Step;

std::optional<Step> step_in(const Arguments& arguments) {
    const std::string given = arguments.text("step");
    if (given.empty()) {
        return std::nullopt;
    }
    for (const Step step : {Step::minute, Step::quarter, Step::hour, Step::day}) {
        if (parse_duration(given) == history::length_of(step)) {
            return step;
        }
    }
    throw Error(ErrorCode::malformed, fmt::format("step takes 1m, 15m, 1h or 1d, not '{}'", given));
}

Json figures_json(const history::KeptPoint& point, const history::Figures& figures) {
    if (point.counter) {
        return Json::object({{"last", figures.sample}});
    }
    return Json::object({{"min", figures.min}, {"mean", figures.mean}, {"max", figures.max}});
}

Json series_row_json(const std::vector<history::KeptPoint>& points, const Series::Row& row) {
    Json values = Json::object();
    for (std::size_t i = 0; i < points.size(); ++i) {
        if (row.values[i]) {
            values.add(points[i].name, figures_json(points[i], *row.values[i]));
        }
    }
    Json json;
    json.add("time", busbar::to_string(row.time)).add("values", std::move(values));
    return json;
}

Json series_row_cells(const std::vector<history::KeptPoint>& points, const Series::Row& row,
                      const TimeZone& zone) {
    Json cells = Json::object(
        {{"time", busbar::to_string(row.time)}, {"local_time", spreadsheet_time(row.time, zone)}});
    for (std::size_t i = 0; i < points.size(); ++i) {
        const Json figures = figures_json(points[i], row.values[i].value_or(history::Figures()));
        for (const auto& [key, value] : figures.members()) {
            cells.add(points[i].name + '_' + key, row.values[i] ? value : Json());
        }
    }
    return cells;
}

Json series_units(const std::vector<history::KeptPoint>& points) {
    Json units;
    for (const history::KeptPoint& point : points) {
        for (const Json figures = figures_json(point, {}); const auto& figure : figures.members()) {
            units.add(point.name + '_' + figure.key, point.unit);
        }
    }
    return units;
}

Json energy_row_json(const history::EnergyRow& row,
                     const std::function<std::string(Timestamp)>& time_text) {
    return Json::object({{"device", row.device},
                         {"from", time_text(row.interval.from)},
                         {"to", time_text(row.interval.to)},
                         {"active_energy_import", row.imported},
                         {"active_energy_export", row.exported},
                         {"peak_power", row.peak_power},
                         {"peak_time", row.peak_power ? Json(time_text(row.peak_time)) : Json()},
                         {"complete", row.complete}});
}

Answer series_answer(const std::string& device, Series read, const TimeZone& zone) {
    const auto series = std::make_shared<const Series>(std::move(read));
    Series::Row blank;
    blank.values.resize(series->points.size());
    const auto row = [series](std::size_t index) {
        return series_row_json(series->points, series->rows[index]);
    };
    const auto cells = [series, zone](std::size_t index) {
        return series_row_cells(series->points, series->rows[index], zone);
    };
    return {.members =
                Json::object({{"device", device}, {"step", history::step_names.of(series->step)}}),
            .list = "rows",
            .rows = series->rows.size(),
            .row = row,
            .sheet = {device + "-history", series_row_cells(series->points, blank, zone), cells,
                      series_units(series->points)}};
}

Answer energy_answer(const std::string& bridge, std::vector<history::EnergyRow> read,
                     const TimeZone& zone) {
    const auto rows = std::make_shared<const std::vector<history::EnergyRow>>(std::move(read));
    const auto utc = [](Timestamp time) { return busbar::to_string(time); };
    const auto local = [zone](Timestamp time) { return spreadsheet_time(time, zone); };
    const auto cells = [rows, local](std::size_t index) {
        return energy_row_json((*rows)[index], local);
    };
    const Json units = Json::object(
        {{"active_energy_import", "kWh"}, {"active_energy_export", "kWh"}, {"peak_power", "W"}});
    return {.list = "rows",
            .rows = rows->size(),
            .row = [rows, utc](std::size_t index) { return energy_row_json((*rows)[index], utc); },
            .sheet = {bridge + "-energy", energy_row_json({}, local), cells, units}};
}

} // namespace

Task<Answer> answer_history(Request request) {
    const Arguments& arguments = request.arguments;
    const TimeZone zone = request.api.time_zone();
    const std::string device = require_device(request.api, arguments.required("device"))->id;
    const history::SeriesQuery query{device, arguments.list("points"), arguments.range(zone),
                                     step_in(arguments)};
    Series series = co_await request.api.series(query);
    co_return series_answer(device, std::move(series), zone);
}

Task<Answer> answer_energy(Request request) {
    const Arguments& arguments = request.arguments;
    const TimeZone zone = request.api.time_zone();
    const bool by_day = arguments.choice("step", {"day", "month"}) == "day";
    const history::EnergyQuery query{arguments.list("devices"), request.caller.devices,
                                     arguments.range(zone), by_day ? Step::day : Step::month};
    std::vector<history::EnergyRow> rows = co_await request.api.energy(query);
    co_return energy_answer(request.api.name(), std::move(rows), zone);
}

} // namespace busbar::queries
