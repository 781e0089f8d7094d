#include "common/clock.hpp"

#include <array>

namespace busbar::adapters {
namespace {

using device::Handling;

constexpr std::uint16_t clock_register = 0x28F0 - 1;
constexpr std::uint16_t save_clock_register = 0x28FA - 1;
constexpr std::uint16_t clock_fields = 6;

DeviceTime checked_time(std::optional<DeviceTime> time) {
    if (!time || to_calendar(*time).year < 2000 || to_calendar(*time).year > 2099) {
        throw Error(ErrorCode::bad_argument,
                    "the device's clock accepts only times from 2000 to 2099");
    }
    return *time;
}

Task<std::optional<DeviceTime>> read_lovato_clock(device::Session& session) {
    const modbus::Words fields = co_await session.read_input(clock_register, clock_fields);
    co_return to_device_time(
        {fields.at(0), fields.at(1), fields.at(2), fields.at(3), fields.at(4), fields.at(5)});
}

Task<> write_singly(device::Session& session, modbus::Words fields, bool save) {
    std::uint16_t address = clock_register;
    for (const std::uint16_t field : fields) {
        co_await session.write_register(address++, field, Handling::idempotent);
    }
    if (save) {
        co_await session.write_register(save_clock_register, 1, Handling::idempotent);
    }
}

Task<Json> set_lovato_clock(device::Session& session, Json arguments, ClockWrites writes) {
    const DeviceTime time = time_to_set(session, arguments);
    const device::ClockMismatch mismatch(session, time);
    const modbus::Words fields = clock_words(time);
    bool answered = true;
    if (writes == ClockWrites::together) {
        answered = co_await device::acknowledged(
            session.write_registers(clock_register, fields, Handling::idempotent));
    } else {
        // The fields read back correctly even if the save was lost, so a lost write has an unknown
        // outcome.
        co_await write_singly(session, fields, writes == ClockWrites::singly_and_save);
    }
    co_return co_await confirm_clock(session, read_lovato_clock, mismatch, answered);
}

} // namespace

device::Procedure set_clock_procedure(decltype(device::Procedure::run) run) {
    CommandInfo info{.name = "set_clock",
                     .summary = "Set the device's clock",
                     .access = Access::configure,
                     .arguments = {{.name = "time",
                                    .type = ArgumentType::time,
                                    .summary = "Now, in the device's time zone, if left out",
                                    .required = false}},
                     .procedure = true,
                     .shown_by = "clock"};
    return {.info = std::move(info), .run = std::move(run), .check = check_set_clock};
}

void check_set_clock(const Json& arguments) {
    if (arguments["time"].is_text()) {
        checked_time(parse_device_time(arguments["time"].text()));
    }
}

DeviceTime time_to_set(const device::Session& session, const Json& arguments) {
    const Json& given = arguments["time"];
    return checked_time(given.is_text() ? parse_device_time(given.text())
                                        : session.trusted_wall_clock());
}

Task<Json> confirm_clock(device::Session& session, ClockReader read_clock,
                         device::ClockMismatch mismatch, bool acknowledged) {
    const device::SentWrite write{"the time", acknowledged};
    const auto read = [&] { return read_clock(session); };
    const std::optional<DeviceTime> shown =
        co_await device::read_back(session, write, read, mismatch);
    co_return Json::object({{"time", to_string(shown.value())}});
}

modbus::Words clock_words(DeviceTime time) {
    const CalendarTime at = to_calendar(time);
    const std::array fields{at.year, at.month, at.day, at.hour, at.minute, at.second};
    return {fields.begin(), fields.end()};
}

device::Procedure lovato_clock_procedure(ClockWrites writes) {
    return set_clock_procedure([writes](device::Session& session, const Json& arguments) {
        return set_lovato_clock(session, arguments, writes);
    });
}

} // namespace busbar::adapters
