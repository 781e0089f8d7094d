#include "lovato_dcrj/dcrj_parameter_store.hpp"

#include <array>

#include <fmt/core.h>

#include "common/built_in.hpp"
#include "common/clock.hpp"

namespace busbar::lovato_dcrj {
namespace {

using adapters::Parameter;
using adapters::RawValue;
using device::Handling;
using device::Session;

constexpr std::uint16_t save_register = 0x3004 - 1;
/// 1 would also overwrite the trimmed step powers.
constexpr std::uint16_t save_only = 0;

constexpr std::uint16_t clock_register = 0x1400 - 1;
constexpr std::uint16_t clock_fields = 7;
constexpr std::uint16_t adopt_clock_register = 0x3008 - 1;
constexpr int first_year = 2000;

std::array<int, clock_fields> fields_of(DeviceTime time) {
    const auto [year, month, day, hour, minute, second] = to_calendar(time);
    const std::chrono::weekday weekday(std::chrono::floor<std::chrono::days>(time));
    return {second,           minute, hour, day, month, static_cast<int>(weekday.iso_encoding()),
            year - first_year};
}

std::optional<DeviceTime> time_of(const modbus::Words& fields) {
    return to_device_time(
        {first_year + fields[6], fields[4], fields[3], fields[2], fields[1], fields[0]});
}

Task<std::optional<DeviceTime>> read_clock(Session& session) {
    const modbus::Words shown = co_await session.read_input(clock_register, clock_fields);
    co_return time_of(shown);
}

} // namespace

const adapters::ParameterTable& parameters_of(const std::string& model) {
    static const auto tables = [] {
        const yaml::Node file = adapters::built_in_yaml("dcrj_parameters.yaml");
        std::map<std::string, adapters::ParameterTable> by_model;
        for (const auto& each : adapters::built_in_profile("dcrj.yaml")->models()) {
            by_model[each] = adapters::load_parameters(file, {.model = each});
        }
        return by_model;
    }();
    return tables.at(model);
}

Task<RawValue> DcrjParameterStore::read(Session& session, const Parameter& parameter) {
    const auto words = co_await session.read_input(parameter.address, 1);
    co_return from_words(parameter, words);
}

Task<> DcrjParameterStore::write(Session& session, const Parameter& parameter,
                                 const RawValue& raw) {
    return session.write_register(parameter.address, to_words(parameter, raw).front(),
                                  handling_of(parameter));
}

Task<> DcrjParameterStore::save(Session& session) {
    return session.write_register(save_register, save_only);
}

Task<> DcrjParameterStore::before_writing(Session& session,
                                          const adapters::ParameterTable& /*parameters*/,
                                          bool /*saving*/) {
    constexpr std::string_view warning =
        "nothing was written, because this device's parameters may "
        "not be at the addresses in the manual's table";
    const std::uint16_t first = find_parameter(*table_, "P.41")->address;
    modbus::Words counts;
    try {
        counts = co_await session.read_input(first, 10);
    } catch (const device::ExceptionReply& refusal) {
        throw Error(ErrorCode::wrong_state, fmt::format("{}: {}", warning, refusal.what()));
    }
    for (std::size_t i = 0; i < counts.size(); ++i) {
        const auto* parameter = find_parameter(*table_, fmt::format("P.{}", 41 + i));
        if (!parameter->allows(counts[i])) {
            throw Error(ErrorCode::wrong_state,
                        fmt::format("{}: {} reads {}, which is outside its range", warning,
                                    parameter->code, counts[i]));
        }
    }
}

Task<Json> set_clock(Session& session, Json arguments) {
    session.step("setting the clock");
    const DeviceTime time = adapters::time_to_set(session, arguments);
    const device::ClockMismatch mismatch(session, time);
    const auto fields = fields_of(time);
    // From the year down, so that the month is in place before its day is checked.
    for (std::size_t field = clock_fields; field-- > 0;) {
        co_await session.write_register(static_cast<std::uint16_t>(clock_register + field),
                                        static_cast<std::uint16_t>(fields.at(field)),
                                        Handling::idempotent);
    }
    // The fields may read back without this, so a lost reply here means an unknown outcome.
    co_await session.write_register(adopt_clock_register, 1, Handling::idempotent);
    co_return co_await adapters::confirm_clock(session, read_clock, mismatch);
}

} // namespace busbar::lovato_dcrj
