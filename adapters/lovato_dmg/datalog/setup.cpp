#include "lovato_dmg/datalog/setup.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "common/clock.hpp"
#include "common/reboot.hpp"
#include "device/read_back.hpp"
#include "lovato_dmg/datalog/measures.hpp"
#include "lovato_dmg/datalog/status.hpp"
#include "lovato_dmg/registers.hpp"

namespace busbar::lovato_dmg {

using namespace std::chrono_literals;
using device::Handling;

namespace {

constexpr int step_count = 13;
constexpr auto longest_erase = 2min;

/// By the value that the meter takes.
std::vector<std::string> start_signals() {
    return {"off", "on", "limit", "input", "output", "remote", "boolean"};
}

Duration period_of(const Json& arguments) {
    return parse_duration(arguments["every"].text()).value();
}

modbus::Words period_words(Duration period) {
    return {static_cast<std::uint16_t>(period / 1h), static_cast<std::uint16_t>(period % 1h / 1min),
            static_cast<std::uint16_t>(period % 1min / 1s)};
}

bool sets_clock(const Json& arguments) {
    return arguments["set_clock"].boolean() || !arguments["time"].is_null();
}

modbus::Words slot_words(const Measures& measures, std::uint16_t Measure::* field) {
    modbus::Words words(datalog_slots);
    for (std::size_t slot = 0; slot < measures.size(); ++slot) {
        words[slot] = measures[slot].*field;
    }
    return words;
}

/// One run of the setup.
class DatalogSetup {
public:
    DatalogSetup(device::Session& session, std::string model, Json arguments)
        : session_(session), model_(std::move(model)), arguments_(std::move(arguments)),
          measures_(MeasureTable::of(model_)->parse(arguments_["measures"])) {}

    Task<Json> run();
    /// What a failure now would leave behind.
    std::string state_after_failure() const {
        return fmt::format("{} of {} steps were done, and {}", done_, step_count, state_);
    }

private:
    Task<> stop_and_erase();
    Task<bool> wait_until_erased();
    Task<> set_clock();
    Task<> choose_measures();
    Task<> choose_timing();
    Task<bool> save_and_start();

    void step(int number, const char* what) {
        done_ = number - 1;
        session_.step(what, done_, step_count);
    }
    Task<> set(std::uint16_t address, std::int64_t value) {
        return session_.write_register(address, static_cast<std::uint16_t>(value),
                                       Handling::idempotent);
    }
    Task<> set(std::uint16_t address, modbus::Words values) {
        return session_.write_registers(address, std::move(values), Handling::idempotent);
    }
    /// False if no answer came. It is never sent again.
    Task<bool> trigger(std::uint16_t address) {
        return device::acknowledged(session_.write_register(address, 1));
    }

    device::Session& session_;
    std::string model_;
    Json arguments_;
    Measures measures_;
    int done_ = 0;
    const char* state_ = "the records are untouched";
};

Task<Json> DatalogSetup::run() {
    co_await stop_and_erase();
    co_await set_clock();
    co_await choose_measures();
    co_await choose_timing();
    const bool acknowledged = co_await save_and_start();
    Json result;
    result.set("measures", names_of(measures_));
    result.set("every", arguments_["every"]);
    result.set("reboot_acknowledged", acknowledged);
    co_return result;
}

Task<> DatalogSetup::stop_and_erase() {
    step(1, "Stopping the logger");
    co_await set(address::datalog_stop, 1);
    state_ = "the logger is stopped, with its records untouched";

    step(2, "Erasing the flash");
    const bool acknowledged = co_await trigger(address::datalog_erase);
    state_ = acknowledged ? "the flash is already erased and the logger stopped"
                          : "the logger is stopped, and its flash may be erased";
    const bool empty = co_await wait_until_erased();
    if (!acknowledged && !empty) {
        throw Error(ErrorCode::outcome_unknown, "the meter did not acknowledge the erase");
    }
    state_ = "the flash is already erased and the logger stopped";
    co_await remember_measures(session_, model_, Measures());
}

/// The manual does not say how long an erase takes, or what the meter does meanwhile. Waits until
/// the meter answers, and gives whether it then has no records.
Task<bool> DatalogSetup::wait_until_erased() {
    const Instant limit = session_.now() + longest_erase;
    while (true) {
        try {
            const DatalogSize size = co_await read_datalog_size(session_);
            co_return size.records == 0;
        } catch (const Error& error) {
            const bool still_erasing =
                error.code() == ErrorCode::busy || error.code() == ErrorCode::no_answer;
            if (!still_erasing || session_.now() > limit) {
                throw;
            }
        }
        co_await session_.pause(1s);
    }
}

Task<> DatalogSetup::set_clock() {
    if (sets_clock(arguments_)) {
        step(3, "Setting the clock");
        // Not read back: the manual does not promise that every model shows its clock.
        co_await set(address::clock,
                     adapters::clock_words(adapters::time_to_set(session_, arguments_)));
    }
    if (const Json& on = arguments_["daylight_saving"]; !on.is_null()) {
        step(4, "Setting daylight saving time");
        co_await set(address::daylight_saving, on.boolean() ? 1 : 0);
    }
}

Task<> DatalogSetup::choose_measures() {
    step(5, "Setting the period");
    co_await set(address::datalog_period, period_words(period_of(arguments_)));
    // The manual pads these two frames with bytes that Modbus does not allow, so the frames are
    // sent without the padding.
    step(6, "Choosing the measures");
    co_await set(address::datalog_measures, slot_words(measures_, &Measure::index));
    step(7, "Choosing their statistics");
    co_await set(address::datalog_types, slot_words(measures_, &Measure::type));
}

Task<> DatalogSetup::choose_timing() {
    const std::uint16_t stop_when_full = arguments_["when_full"].text() == "stop" ? 1 : 0;
    if (const Json& on = arguments_["synchronise"]; !on.is_null()) {
        step(8, "Choosing whether to synchronise with the clock");
        // The manual's frame has two registers and one value; the second is that of step 9.
        const std::uint16_t unsynchronised = on.boolean() ? 0 : 1;
        const modbus::Words words{unsynchronised, stop_when_full};
        co_await set(address::datalog_synchronise, words);
    }
    step(9, "Choosing what a full flash does");
    co_await set(address::datalog_when_full, stop_when_full);

    step(10, "Choosing the start signal");
    const auto signals = start_signals();
    const auto signal = std::ranges::find(signals, arguments_["start"].text()) - signals.begin();
    co_await set(address::datalog_start, signal);
    co_await set(address::datalog_channel, arguments_["channel"].integer());
}

Task<bool> DatalogSetup::save_and_start() {
    step(11, "Saving the setup");
    co_await set(address::save, 1);
    co_await remember_measures(session_, model_, measures_);

    step(12, "Starting the logger");
    co_await set(address::datalog_stop, 0);
    state_ = "the new setup is saved and started: only the reboot is left";

    step(13, "Rebooting the meter");
    const bool acknowledged = co_await trigger(address::reboot);
    co_await adapters::wait_for_restart(session_);
    co_return acknowledged;
}

ArgumentInfo option(std::string name, ArgumentType type, std::string summary, Json fallback = {},
                    std::vector<std::string> choices = {}) {
    return {.name = std::move(name),
            .type = type,
            .summary = std::move(summary),
            .required = false,
            .fallback = std::move(fallback),
            .choices = std::move(choices)};
}

CommandInfo setup_datalog_command(const MeasureTable& table) {
    using enum ArgumentType;
    ArgumentInfo channel =
        option("channel", integer,
               "The number of the limit, input or other signal that starts the recording", 1);
    channel.min = 1;
    channel.max = 8;
    return {
        .name = "setup_datalog",
        .summary = "Erase the datalogger, choose what it records, and reboot the meter",
        .access = Access::erase,
        .arguments = {{.name = "measures",
                       .type = list,
                       .summary = "Up to 32 measures",
                       .choices = table.names()},
                      {.name = "every", .type = duration, .summary = "From 1s to 24h"},
                      option("when_full", choice, "Overwrite the oldest records, or stop", "loop",
                             {"loop", "stop"}),
                      option("start", choice, "What starts the recording", "on", start_signals()),
                      channel,
                      option("synchronise", boolean, "Begin at a round time of day"),
                      option("set_clock", boolean, "Set the meter's clock to the current time",
                             false),
                      option("time", time, "Set the meter's clock to this time instead"),
                      option("daylight_saving", boolean, "Set the meter's daylight saving time")},
        .procedure = true,
        .dangerous = true};
}

void check_setup_datalog(const MeasureTable& table, std::size_t read_limit, const Json& arguments) {
    // A record comes in one read: two registers for its time, and two for each measure.
    if (const std::size_t most = (read_limit / 2) - 1;
        table.parse(arguments["measures"]).size() > most) {
        throw Error(ErrorCode::bad_argument,
                    fmt::format("this firmware cannot send a record of over {} measures", most));
    }
    adapters::check_set_clock(arguments);
    const Duration period = period_of(arguments);
    if (period < 1s || period > 24h || period % 1s != 0s) {
        throw Error(ErrorCode::bad_argument, "'every' must be whole seconds, from 1s to 24h");
    }
}

Task<Json> setup_datalog(std::string model, device::Session& session, Json arguments) {
    // These checks come first, so that they fail before anything is erased.
    if (sets_clock(arguments)) {
        adapters::time_to_set(session, arguments);
    }
    co_await read_datalog_size(session);
    DatalogSetup setup(session, std::move(model), std::move(arguments));
    try {
        co_return co_await setup.run();
    } catch (const Error& error) {
        throw Error(error.code(), fmt::format("{}; {}", error.what(), setup.state_after_failure()));
    }
}

} // namespace

device::Procedure setup_datalog_procedure(const std::string& model, std::size_t read_limit) {
    const MeasureTable& table = *MeasureTable::of(model);
    return {.info = setup_datalog_command(table),
            .run = std::bind_front(setup_datalog, model),
            .check = std::bind_front(check_setup_datalog, std::cref(table), read_limit)};
}

} // namespace busbar::lovato_dmg
