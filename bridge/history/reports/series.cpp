#include <algorithm>

#include <fmt/core.h>

#include "history/reports/reports.hpp"
#include "model/error.hpp"
#include "support/text.hpp"

namespace busbar::history {
namespace {

using namespace std::chrono_literals;

/// Enough for a week of minutes and a year of hours.
constexpr std::int64_t most_rows = 12'000;
constexpr std::int64_t most_values = 100'000;
/// Enough for a day of minutes.
constexpr std::int64_t most_rows_for_chart = 1500;
constexpr std::array series_tiers{Tier::minutes, Tier::quarters, Tier::hours, Tier::days};

struct Column {
    KeptPoint point;
    int decimals = 0;
    bool polled = true;
    bool selected = true;

    bool is_recorded() const { return polled && selected; }
};

/// Each number may have a past, also one that is no longer kept. A device that has not answered
/// since the start still has its history.
std::vector<Column> all_columns(const Source& source, const Settings& settings,
                                DeviceRecords& records) {
    std::vector<Column> columns;
    if (source.description) {
        const Layout kept(source.description, settings.points);
        const Layout numbers(source.description, {"*"});
        for (const Layout::Point& point : numbers.points) {
            columns.push_back(
                {{point.info->name, point.info->unit, point.counter},
                 point.info->decimals,
                 std::ranges::count(source.polled_groups, point.group) > 0,
                 std::ranges::count(kept.points, point.info, &Layout::Point::info) > 0});
        }
    }
    if (!source.description || source.provisional) {
        for (KeptPoint& point : records.latest_points()) {
            const auto same = std::ranges::find_if(
                columns, [&](const Column& column) { return column.point.name == point.name; });
            (same == columns.end() ? columns.emplace_back() : *same).point = std::move(point);
        }
    }
    return columns;
}

[[noreturn]] void refuse_unkept(const Source& source, const std::string& name,
                                std::string_view cause) {
    throw Error(ErrorCode::bad_argument,
                fmt::format("history does not keep the point '{}' of {}, because {}", name,
                            source.device, cause));
}

[[noreturn]] void refuse_point(const Source& source, const std::string& name,
                               const std::vector<Column>& columns) {
    if (source.description && source.description->find_point(name) != nullptr) {
        refuse_unkept(source, name, "it is not a number");
    }
    std::vector<std::string> names;
    for (const Column& column : columns) {
        names.push_back(column.point.name);
    }
    throw Error(ErrorCode::not_found,
                fmt::format("{} has no point '{}' in its history{}", source.device, name,
                            names.empty() ? "" : text::suggestion(name, names)));
}

std::vector<Column> chosen_columns(const Source& source, std::vector<Column> columns,
                                   const std::vector<std::string>& names) {
    if (names.empty()) {
        std::erase_if(columns, [](const Column& column) { return !column.is_recorded(); });
        return columns;
    }
    std::vector<Column> chosen;
    for (const std::string& name : names) {
        const auto has_name = [&](const Column& column) { return column.point.name == name; };
        const auto column = std::ranges::find_if(columns, has_name);
        if (column == columns.end()) {
            refuse_point(source, name, columns);
        }
        if (std::ranges::none_of(chosen, has_name)) {
            chosen.push_back(*column);
        }
    }
    return chosen;
}

/// Chooses the tier that an answer is made from.
class StepChoice {
public:
    StepChoice(const Snapshot& snapshot, Interval asked, std::size_t points)
        : asked_(asked), keep_(snapshot.settings.keep), points_(static_cast<std::int64_t>(points)) {
    }

    /// The finest that suits a chart, and that has not been trimmed within the range.
    Tier for_chart(DeviceRecords& records, Timestamp from) const {
        from = std::max(from, records.first_reading(Tier::days).value_or(from));
        for (const Tier tier : series_tiers) {
            if (rows(tier) <= most_rows_for_chart && fits(tier) &&
                records.first_reading(tier).value_or(from) <= from + length_of(step_of(tier))) {
                return tier;
            }
        }
        return Tier::days;
    }

    void require_fit(Tier tier) const {
        if (fits(tier)) {
            return;
        }
        const auto* coarser =
            std::ranges::find_if(series_tiers, [&](Tier each) { return fits(each); });
        throw Error(
            ErrorCode::too_large,
            fmt::format("the answer would have {} rows and {} values, and the limits are {} "
                        "and {}: ask for {}a shorter time or fewer points",
                        rows(tier), rows(tier) * points_, most_rows, most_values,
                        coarser == series_tiers.end()
                            ? ""
                            : fmt::format("step={}, or for ", step_names.of(step_of(*coarser)))));
    }

private:
    /// Any range can be asked for by the day, since only so many days are kept.
    std::int64_t rows(Tier tier) const {
        const auto length = asked_.to - asked_.from;
        return (tier == Tier::days ? std::min(length, keep_) : length) / length_of(step_of(tier)) +
               1;
    }
    bool fits(Tier tier) const {
        return rows(tier) <= most_rows && rows(tier) * points_ <= most_values;
    }

    Interval asked_;
    std::chrono::milliseconds keep_;
    std::int64_t points_;
};

std::vector<Series::Row> read_rows(Tables& tables, DeviceRecords& records, Tier tier,
                                   Interval range, const std::vector<Column>& columns) {
    std::vector<std::int64_t> numbers;
    for (const Column& column : columns) {
        numbers.push_back(tables.point_number(column.point));
    }
    Summaries summaries = records.rows(tier, range, [&](Summary& summary) {
        std::erase_if(summary.cells, [&](const Cell& cell) {
            return std::ranges::count(numbers, cell.point) == 0;
        });
        summary.cells.shrink_to_fit();
    });
    std::vector<Series::Row> rows;
    for (; !summaries.empty(); summaries.erase(summaries.begin())) {
        const auto& [start, summary] = *summaries.begin();
        if (summary.cells.empty()) {
            continue;
        }
        Series::Row& row = rows.emplace_back(Series::Row{start, summary.first});
        row.values.resize(columns.size());
        for (const Cell& cell : summary.cells) {
            const auto index = std::ranges::find(numbers, cell.point) - numbers.begin();
            const Decimal mean = cell.count == 0 ? Decimal() : cell.mean(columns[index].decimals);
            row.values[index] = Figures{cell.sample, cell.min, mean, cell.max};
        }
    }
    return rows;
}

} // namespace

Series read_series(const Snapshot& snapshot, const Source& source, const SeriesQuery& query) {
    DeviceRecords records(snapshot, source.device);
    const std::vector<Column> columns =
        chosen_columns(source, all_columns(source, snapshot.settings, records), query.points);
    const Timestamp to = query.range.to.value_or(snapshot.now + 1ms);
    const Interval asked{query.range.from.value_or(to - 24h), to};
    const Timestamp from = std::max(asked.from, snapshot.now - snapshot.settings.keep);

    const StepChoice choice(snapshot, asked, columns.size());
    const Tier tier = query.step ? series_tiers.at(static_cast<std::size_t>(*query.step))
                                 : choice.for_chart(records, from);
    choice.require_fit(tier);

    Series series{.step = step_of(tier)};
    if (from < to) {
        const Interval range{interval_at(from, series.step, snapshot.zone).from,
                             interval_at(to - 1ms, series.step, snapshot.zone).to};
        series.rows = read_rows(snapshot.tables, records, tier, range, columns);
    }
    for (const Column& column : columns) {
        const auto has_value = [&](const Series::Row& row) {
            return row.values[series.points.size()].has_value();
        };
        if (!column.is_recorded() && std::ranges::none_of(series.rows, has_value)) {
            refuse_unkept(source, column.point.name,
                          column.selected ? "its group is not polled: see the device's key 'poll'"
                                          : "the key 'history.points' does not select it");
        }
        series.points.push_back(column.point);
    }
    return series;
}

} // namespace busbar::history
