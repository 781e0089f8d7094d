#include "lovato_dcrj/dcrj_adapter.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "common/clock.hpp"
#include "common/event_log.hpp"
#include "common/parameters/parameter_commands.hpp"
#include "lovato_dcrj/event_log.hpp"
#include "lovato_dcrj/tables.hpp"
#include "modbus/pdu.hpp"

namespace busbar::lovato_dcrj {
namespace {

using device::Session;
using profile::Readout;

/// An output can be made a relay at the panel, which only function 17 tells.
constexpr Duration id_lifetime = std::chrono::minutes(1);

// The bits of function 07.
constexpr unsigned manual_mode = 0x01;
constexpr unsigned in_alarm = 0x02;
constexpr unsigned fahrenheit = 0x04;
constexpr std::array<std::pair<unsigned, std::string_view>, 5> status_flags{{
    {0x08, "setup_manual"},
    {0x10, "setup_automatic"},
    {0x20, "step_trimming"},
    {0x40, "capacitor_test"},
    {0x80, "three_phase_voltage"},
}};

// A setpoint's code rises from 80 (0.80 inductive) through 100 to 120 (0.80 capacitive).
constexpr std::int64_t lowest_setpoint = 80;
constexpr std::int64_t unity = 100;

CommandInfo switch_step_command(int steps) {
    return {.name = "switch_step",
            .summary = "Connect or disconnect a capacitor step",
            .arguments = {{.name = "step", .summary = "Its number", .min = 1, .max = steps},
                          {.name = "on", .type = ArgumentType::boolean, .summary = "Connect it"}},
            .dangerous = true,
            .shown_by = "output_{step}"};
}

CommandInfo set_cos_phi_setpoint_command() {
    return {.name = "set_cos_phi_setpoint",
            .summary = "Set the cos phi to regulate to; the unit saves it at once",
            .access = Access::configure,
            .arguments = {{.name = "cos_phi",
                           .type = ArgumentType::number,
                           .summary = "The setpoint",
                           .min = Decimal(lowest_setpoint, -2),
                           .max = 1,
                           .step = Decimal(1, -2)},
                          {.name = "load",
                           .type = ArgumentType::choice,
                           .summary = "On which side of 1 it lies",
                           .required = false,
                           .fallback = "inductive",
                           .choices = {"inductive", "capacitive"}}},
            .shown_by = "cos_phi_setpoint"};
}

void derive_status(Readout& readout, unsigned status) {
    readout.set("mode", (status & manual_mode) != 0 ? "manual" : "auto");
    // The external alarm has no code in `alarms`, so the status counts as well.
    const Value& alarms = readout.get("alarms");
    readout.set("alarm", (status & in_alarm) != 0 || (alarms.is_list() && !alarms.items().empty()));
    for (const auto& [bit, point] : status_flags) {
        readout.set(point, (status & bit) != 0);
    }
}

void derive_steps(Readout& readout, const DcrjId& report) {
    for (int step = 1; step <= report.steps; ++step) {
        const Value& output = readout.get(fmt::format("output_{}", step));
        const auto point = fmt::format("step_{}_state", step);
        if (report.is_relay(step)) {
            readout.set(point, "unused");
        } else if (output.is_bool()) {
            readout.set(point, output.boolean() ? "on" : "off");
        }
    }
}

void derive_setpoint(Readout& readout) {
    const Value& code = readout.get("setpoint_code");
    const std::int64_t hundredths = code.is_number() ? unity - std::abs(code.integer() - unity) : 0;
    if (hundredths >= lowest_setpoint) {
        readout.set("cos_phi_setpoint", Decimal(hundredths, -2));
        readout.set("cos_phi_setpoint_load", code.integer() > unity ? "capacitive" : "inductive");
    }
}

} // namespace

void DcrjAdapter::describe(const profile::Profile& profile, Description& description) {
    auto& commands = description.commands;
    commands.push_back(switch_step_command(steps_of(*profile.type_code)));
    commands.push_back(set_cos_phi_setpoint_command());
    commands.push_back(adapters::set_clock_command());
    commands.push_back(adapters::read_log_command(event_log::slots));
    adapters::add_parameter_commands(description, parameters_of(profile.variant.model));
    description.has_log = true;
}

DcrjAdapter::DcrjAdapter(profile::ProfilePtr profile)
    : ProfileAdapter(profile), model_(profile->variant.model), parameters_(parameters_of(model_)) {}

Task<device::Identity> DcrjAdapter::identify(Session& session) {
    co_await refresh_id(session);
    co_return id_.identity;
}

Task<> DcrjAdapter::refresh_id(Session& session) {
    id_ = co_await read_dcrj_id(session, model_);
    id_due_ = session.now() + id_lifetime;
}

/// Function 07 has the mode, and says which unit the temperatures are in.
bool DcrjAdapter::needs_status(std::size_t group) const {
    return std::ranges::any_of(profile().groups.at(group).points, [](const profile::Point& point) {
        return point.tag == "temperature" || point.info.name == "mode";
    });
}

Task<> DcrjAdapter::read_group(Session& session, std::size_t group, std::vector<Value>& values) {
    if (profile().groups.at(group).name == "status" && session.now() >= id_due_) {
        co_await refresh_id(session);
    }
    if (needs_status(group)) {
        status_ = co_await session.read_status();
    }
    co_await ProfileAdapter::read_group(session, group, values);
}

std::vector<modbus::Pdu> DcrjAdapter::plan(std::size_t group, bool ascii) const {
    auto requests = ProfileAdapter::plan(group, ascii);
    if (needs_status(group)) {
        requests.insert(requests.begin(), modbus::read_status_request());
    }
    return requests;
}

void DcrjAdapter::derive(Readout& readout) {
    if (readout.group() == "status") {
        derive_status(readout, status_);
        derive_steps(readout, id_);
        derive_setpoint(readout);
    } else {
        using profile::Rescale;
        rescale("temperature",
                (status_ & fahrenheit) != 0 ? Rescale::from_fahrenheit() : Rescale());
    }
}

void DcrjAdapter::check(const std::string& command, const Json& arguments) const {
    if (command == "set_clock") {
        adapters::check_set_clock(arguments);
    }
    adapters::check_parameter_command(parameters_, model_, command, arguments);
    ProfileAdapter::check(command, arguments);
}

Task<Json> DcrjAdapter::execute(Session& session, std::string command, Json arguments) {
    if (command == "switch_step") {
        return switch_step(session, std::move(arguments));
    }
    if (command == "set_cos_phi_setpoint") {
        return set_cos_phi_setpoint(session, std::move(arguments));
    }
    if (command == "set_clock") {
        return set_clock(session, std::move(arguments));
    }
    if (command == "read_log") {
        return event_log::read(session, arguments["limit"].integer());
    }
    if (adapters::is_parameter_command(command)) {
        return run_parameter_command(session, std::move(command), std::move(arguments));
    }
    return ProfileAdapter::execute(session, std::move(command), std::move(arguments));
}

Task<device::LogUpdate> DcrjAdapter::follow_log(Session& session, Json mark) {
    return event_log::follow(session, std::move(mark));
}

Task<Json> DcrjAdapter::switch_step(Session& session, Json arguments) {
    const std::int64_t step = arguments["step"].integer();
    const bool on = arguments["on"].boolean();
    co_await refresh_id(session);
    if (id_.is_relay(step)) {
        throw Error(ErrorCode::wrong_state,
                    fmt::format("output {} drives an alarm or a fan, not a capacitor", step));
    }
    const std::string write = on ? "connect_step" : "disconnect_step";
    Json shown;
    try {
        shown = co_await ProfileAdapter::execute(session, write, arguments);
    } catch (const device::ExceptionReply&) {
        throw;
    } catch (const Error& error) {
        if (!on || error.code() != ErrorCode::refused) {
            throw;
        }
        throw Error(ErrorCode::refused,
                    fmt::format("{}; a step stays off during its reconnection time", error.what()));
    }
    // The unit acknowledges a command that it ignores, so only the outputs can tell.
    if (shown["value"].is_null()) {
        throw Error(ErrorCode::outcome_unknown,
                    "the command was sent, but the outputs could not be read back");
    }
    co_return arguments;
}

Task<Json> DcrjAdapter::set_cos_phi_setpoint(Session& session, Json arguments) {
    const Decimal hundredths = arguments["cos_phi"].number() * unity;
    const bool capacitive = arguments["load"].text() == "capacitive";
    const Json code = Json::object({{"code", capacitive ? (2 * unity) - hundredths : hundredths}});
    const std::string write = "write_setpoint_code";
    co_await ProfileAdapter::execute(session, write, code);
    co_return arguments;
}

Task<Json> DcrjAdapter::run_parameter_command(Session& session, std::string command,
                                              Json arguments) {
    Json result =
        co_await adapters::run_parameter_command(parameters_, session, model_, command, arguments);
    // P.06 may have made an output a relay.
    id_due_ = session.now();
    co_return result;
}

} // namespace busbar::lovato_dcrj
