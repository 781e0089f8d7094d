#include "common/clock.hpp"

#include <array>

#include <fmt/core.h>

#include "common/read_back.hpp"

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

std::optional<DeviceTime> from_fields(const modbus::Words& fields) {
    return to_device_time(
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
    const Instant start = session.now();
    const DeviceTime time = time_to_set(session, arguments);
    modbus::Words fields = clock_words(time);
    if (writes == ClockWrites::together) {
        co_await acknowledged(
            session.write_registers(clock_register, fields, Handling::idempotent));
    } else {
        // The fields read back correctly even if the save was lost, so a lost write has an unknown
        // outcome.
        co_await write_singly(session, fields, writes == ClockWrites::singly_and_save);
    }
    try {
        fields = co_await session.read_input(clock_register, clock_fields);
    } catch (const Error& error) {
        throw unconfirmed("the time", error);
    }
    co_return confirm_clock(time, from_fields(fields), session.now() - start);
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

Json confirm_clock(DeviceTime set, std::optional<DeviceTime> shows, Duration elapsed) {
    constexpr std::chrono::seconds slack(2);
    if (!shows || *shows < set - slack ||
        *shows > set + slack + std::chrono::ceil<std::chrono::seconds>(elapsed)) {
        throw Error(ErrorCode::refused,
                    fmt::format("the clock was set to {}, but shows {}", to_string(set),
                                shows ? to_string(*shows) : "no valid time"));
    }
    return Json::object({{"time", to_string(*shows)}});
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
