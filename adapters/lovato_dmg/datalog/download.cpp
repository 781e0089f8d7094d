#include "lovato_dmg/datalog/download.hpp"

#include <fmt/core.h>

#include "lovato_dmg/datalog/record_cursor.hpp"
#include "lovato_dmg/datalog/status.hpp"
#include "lovato_dmg/registers.hpp"
#include "support/text.hpp"

namespace busbar::lovato_dmg {

using device::Handling;

namespace {

/// A date alone stands for its whole day.
TimeWindow window_in(const Json& arguments) {
    const auto time = [&](std::string_view name, DeviceTime open, std::string_view time_of_day) {
        const Json& given = arguments[name];
        if (given.is_null()) {
            return open;
        }
        const bool date_alone = given.text().find(':') == std::string::npos;
        return parse_device_time(given.text() + std::string(date_alone ? time_of_day : ""))
            .value_or(open);
    };
    return {time("from", DeviceTime::min(), "T00:00:00"),
            time("to", DeviceTime::max(), "T23:59:59")};
}

/// The list that this bridge set up, unless the meter shows that another tool has changed it.
Task<std::optional<Measures>> own_measures(device::Session& session, std::string model) {
    const auto set_up = co_await recall_measures(session, model);
    if (!set_up) {
        co_return std::nullopt;
    }
    const auto shown = co_await ask_for_measures(session, model);
    if (shown && shown != set_up) {
        throw Error(ErrorCode::bad_argument,
                    fmt::format("the datalogger was set up with {}, but the meter shows {}: add "
                                "'set_up_elsewhere' if another tool has changed them",
                                text::join(names_of(*set_up)), text::join(names_of(*shown))));
    }
    co_return set_up;
}

/// A wrong list would give values under wrong names, so the caller's list never silently replaces
/// the list that this bridge set up.
Task<Measures> recorded_measures(device::Session& session, std::string model, Json arguments) {
    std::optional<Measures> set_up;
    if (!arguments["set_up_elsewhere"].boolean()) {
        set_up = co_await own_measures(session, model);
    }
    if (!arguments["measures"].is_null()) {
        const Measures given = MeasureTable::of(model)->parse(arguments["measures"]);
        if (set_up && *set_up != given) {
            throw Error(ErrorCode::bad_argument,
                        fmt::format("the datalogger was set up with {}: leave 'measures' out, or "
                                    "add 'set_up_elsewhere' if another tool has changed them",
                                    text::join(names_of(*set_up))));
        }
        co_return given;
    }
    if (set_up) {
        co_return *set_up;
    }
    const auto shown = co_await ask_for_measures(session, model);
    if (!shown) {
        throw Error(ErrorCode::bad_argument,
                    "'measures' is needed: this bridge did not set the datalogger up, and the "
                    "meter does not say what it records");
    }
    co_return *shown;
}

/// One download, which turns records into rows.
class DatalogDownload {
public:
    DatalogDownload(device::Session& session, MeterScales scales, const Measures& measures,
                    RecordCursor cursor);

    Task<> run();
    Json result() const;
    /// Says which records are kept after a failure; empty if nothing was read.
    std::string state_after_failure() const;

private:
    struct DatalogColumn {
        std::string name;
        MeasureScale scale;
    };

    Json to_row(const Record& record) const;

    device::Session& session_;
    MeterScales scales_;
    RecordCursor cursor_;
    std::vector<DatalogColumn> columns_;
    std::optional<DeviceTime> last_kept_;
};

DatalogDownload::DatalogDownload(device::Session& session, MeterScales scales,
                                 const Measures& measures, RecordCursor cursor)
    : session_(session), scales_(std::move(scales)), cursor_(std::move(cursor)) {
    for (const Measure& measure : measures) {
        columns_.push_back({measure.name(), scales_.of(measure.point)});
    }
}

Task<> DatalogDownload::run() {
    co_await session_.write_register(address::datalog_enable, 1, Handling::selection);
    for (std::int64_t done = 0;; ++done) {
        session_.step("Reading records", done, done + cursor_.remaining());
        const std::optional<Record> record = co_await cursor_.next();
        if (!record) {
            break;
        }
        co_await session_.add_row(to_row(*record));
        last_kept_ = record->time();
    }
}

Json DatalogDownload::to_row(const Record& record) const {
    Json values = Json::object();
    for (std::size_t i = 0; i < columns_.size(); ++i) {
        const std::uint32_t raw = long_at(record.words, 2 + 2 * i);
        values.add(columns_[i].name, scales_.value(columns_[i].scale, raw, record.time()));
    }
    Json row = Json::object();
    row.add("device_time", to_string(record.time()));
    row.add("values", std::move(values));
    return row;
}

Json DatalogDownload::result() const {
    Json units = Json::object();
    for (const DatalogColumn& column : columns_) {
        units.set(column.name, column.scale.unit);
    }
    Json gaps = Json::array();
    for (const auto& [after, before] : cursor_.gaps()) {
        gaps.push_back(Json::object(
            {{"after", to_string(after)}, {"before", before ? Json(to_string(*before)) : Json()}}));
    }
    return Json::object(
        {{"units", units}, {"blank_records", cursor_.blank_records()}, {"gaps", gaps}});
}

std::string DatalogDownload::state_after_failure() const {
    if (!last_kept_) {
        return "";
    }
    std::string state = "; the records up to " + to_string(*last_kept_) + " are kept";
    for (const RecordGap& gap : cursor_.gaps()) {
        state += ", with a gap after " + to_string(gap.after);
    }
    return state;
}

} // namespace

CommandInfo read_datalog_command() {
    using enum ArgumentType;
    return {
        .name = "read_datalog",
        .summary = "Download the datalogger's records",
        .access = Access::read,
        .arguments = {{.name = "from",
                       .type = time,
                       .summary = "The first time to include",
                       .required = false},
                      {.name = "to",
                       .type = time,
                       .summary = "The last time to include. A date alone includes that whole day",
                       .required = false},
                      {.name = "measures",
                       .type = list,
                       .summary =
                           "All recorded measures, in order, if another tool set up the datalogger",
                       .required = false},
                      {.name = "set_up_elsewhere",
                       .type = boolean,
                       .summary = "Ignore the measures that this bridge set up earlier",
                       .required = false,
                       .fallback = false}},
        .procedure = true,
        .bulk = true,
        .interruptible = true,
        .rows = "records"};
}

void check_read_datalog(const MeasureTable& table, const Json& arguments) {
    if (!arguments["measures"].is_null()) {
        table.parse(arguments["measures"]);
    }
    if (const TimeWindow window = window_in(arguments); window.from > window.to) {
        throw Error(ErrorCode::bad_argument, "'from' must not be later than 'to'");
    }
}

Task<Json> read_datalog(device::Session& session, MeterScales scales, Json arguments) {
    const DatalogSize size = co_await read_datalog_size(session);
    if (size.records == 0) {
        co_return Json::object();
    }
    const auto measures =
        co_await recorded_measures(session, scales.profile->variant.model, arguments);
    RecordCursor cursor(session, measures.size(), size.records, window_in(arguments));
    DatalogDownload download(session, std::move(scales), measures, std::move(cursor));
    try {
        co_await download.run();
    } catch (const Error& error) {
        throw Error(error.code(), error.what() + download.state_after_failure());
    }
    co_return download.result();
}

} // namespace busbar::lovato_dmg
