#include "lovato_dmg/datalog/download.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "lovato_dmg/datalog/status.hpp"
#include "lovato_dmg/registers.hpp"
#include "support/text.hpp"

namespace busbar::lovato_dmg {

using device::Handling;

namespace {

constexpr auto search_time = std::chrono::seconds(2); // From the manual.

std::optional<DeviceTime> time_argument(const Json& arguments, std::string_view name) {
    return arguments[name].is_null() ? std::nullopt : parse_device_time(arguments[name].text());
}

/// A wrong list would give values under wrong names, so the caller's list never silently replaces
/// the list that this bridge set up.
Task<Measures> recorded_measures(device::Session& session, std::string model, Json arguments) {
    auto set_up = co_await recall_measures(session, model);
    if (arguments["set_up_elsewhere"].boolean()) {
        set_up.reset();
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

/// One download. The meter's search may give the record before a time or the record after it. So
/// the search gives only a starting point, and each record's own time decides.
class DatalogDownload {
public:
    DatalogDownload(device::Session& session, const MeterScales& scales, const Measures& measures,
                    const Json& arguments);

    Task<> run(std::int64_t records);
    Json result() const;
    /// Says which records are kept after a failure; empty if nothing was read.
    std::string state_after_failure() const;

private:
    struct DatalogColumn {
        std::string name;
        MeasureScale scale;
    };

    Task<std::int64_t> search(DeviceTime time);
    Task<std::int64_t> find_first(std::int64_t records);
    Task<modbus::Words> read_record(std::int64_t number);
    Json to_row(const modbus::Words& record) const;

    device::Session& session_;
    std::vector<DatalogColumn> columns_;
    std::optional<DeviceTime> from_;
    std::optional<DeviceTime> to_;
    std::optional<DeviceTime> last_kept_;
    std::int64_t blank_ = 0;
};

DatalogDownload::DatalogDownload(device::Session& session, const MeterScales& scales,
                                 const Measures& measures, const Json& arguments)
    : session_(session), from_(time_argument(arguments, "from")),
      to_(time_argument(arguments, "to")) {
    for (const Measure& measure : measures) {
        columns_.push_back({measure.name(), scales.of(measure.point)});
    }
}

Task<> DatalogDownload::run(std::int64_t records) {
    co_await session_.write_register(address::datalog_enable, 1, Handling::selection);
    std::int64_t first = 1;
    std::int64_t last = records;
    if (from_) {
        first = co_await find_first(records);
    }
    if (to_) {
        last = co_await search(*to_);
        last = last > records ? 0 : last; // Not found: read until a record is too late.
    }
    for (std::int64_t number = first; number <= records; ++number) {
        const std::int64_t end = last == 0 ? records : std::max(last, number);
        session_.step("Reading records", number - first, end - first + 1);
        const auto record = co_await read_record(number);
        const DeviceTime time = from_stamp(long_at(record));
        if (is_blank(long_at(record))) {
            ++blank_;
        } else if (to_ && time > *to_) {
            if (number >= last) {
                break;
            }
        } else if (!from_ || time >= *from_) {
            co_await session_.add_row(to_row(record));
            last_kept_ = time;
        }
    }
}

Task<std::int64_t> DatalogDownload::search(DeviceTime time) {
    session_.step("Searching for " + to_string(time));
    co_await session_.write_registers(address::datalog_find, long_words(to_stamp(time)),
                                      Handling::selection);
    co_await session_.pause(search_time);
    const auto found = co_await session_.read_input(address::datalog_found, 2);
    co_return long_at(found);
}

Task<std::int64_t> DatalogDownload::find_first(std::int64_t records) {
    std::int64_t first = co_await search(*from_);
    for (first = std::clamp<std::int64_t>(first, 1, records); first > 1; --first) {
        session_.step("Searching for the first record");
        const auto before = co_await read_record(first - 1);
        if (from_stamp(long_at(before)) < *from_) {
            break;
        }
    }
    co_return first;
}

Task<modbus::Words> DatalogDownload::read_record(std::int64_t number) {
    const modbus::Block record{modbus::Table::holding, address::datalog_record,
                               static_cast<std::uint16_t>(2 + 2 * columns_.size())};
    return session_.write_and_read(address::datalog_record_number,
                                   long_words(static_cast<std::uint32_t>(number)), record,
                                   Handling::selection);
}

Json DatalogDownload::to_row(const modbus::Words& record) const {
    Json values = Json::object();
    for (std::size_t i = 0; i < columns_.size(); ++i) {
        values.add(columns_[i].name, columns_[i].scale.value(long_at(record, 2 + 2 * i)));
    }
    Json row = Json::object();
    row.add("device_time", to_string(from_stamp(long_at(record))));
    row.add("values", std::move(values));
    return row;
}

Json DatalogDownload::result() const {
    Json units = Json::object();
    for (const DatalogColumn& column : columns_) {
        units.set(column.name, column.scale.unit);
    }
    return Json::object({{"units", units}, {"blank_records", blank_}});
}

std::string DatalogDownload::state_after_failure() const {
    return last_kept_ ? "; the records up to " + to_string(*last_kept_) + " are kept" : "";
}

} // namespace

CommandInfo read_datalog_command() {
    using enum ArgumentType;
    return {
        .name = "read_datalog",
        .summary = "Download the datalogger's records",
        .access = Access::read,
        .arguments =
            {{.name = "from",
              .type = time,
              .summary = "The first time to include",
              .required = false},
             {.name = "to", .type = time, .summary = "The last time to include", .required = false},
             {.name = "measures",
              .type = list,
              .summary = "All recorded measures, in order, if another tool set up the datalogger",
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
    const auto from = time_argument(arguments, "from");
    const auto to = time_argument(arguments, "to");
    if (from && to && *from > *to) {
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
    DatalogDownload download(session, scales, measures, arguments);
    try {
        co_await download.run(size.records);
    } catch (const Error& error) {
        throw Error(error.code(), error.what() + download.state_after_failure());
    }
    co_return download.result();
}

} // namespace busbar::lovato_dmg
