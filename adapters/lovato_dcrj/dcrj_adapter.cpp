#include "lovato_dcrj/dcrj_adapter.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "common/clock.hpp"
#include "common/event_log.hpp"
#include "common/parameters/parameter_commands.hpp"
#include "lovato_dcrj/event_log.hpp"
#include "modbus/pdu.hpp"

namespace busbar::lovato_dcrj {
namespace {

using device::Session;
using profile::Readout;

/// An output can be made a relay at the panel, which only function 17 shows.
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
    return {
        .name = "switch_step",
        .summary = "Connect or disconnect a capacitor step",
        .arguments = {{.name = "step", .summary = "The number of the step", .min = 1, .max = steps},
                      {.name = "on",
                       .type = ArgumentType::boolean,
                       .summary = "True connects the step, and false disconnects it"}},
        .dangerous = true,
        .shown_by = "output_{step}"};
}

CommandInfo set_cos_phi_setpoint_command() {
    return {.name = "set_cos_phi_setpoint",
            .summary = "Set the cos phi setpoint; the device saves it at once",
            .access = Access::configure,
            .arguments = {{.name = "cos_phi",
                           .type = ArgumentType::number,
                           .summary = "The setpoint",
                           .min = Decimal(lowest_setpoint, -2),
                           .max = 1,
                           .step = Decimal(1, -2)},
                          {.name = "load",
                           .type = ArgumentType::choice,
                           .summary = "Whether the setpoint is inductive or capacitive",
                           .required = false,
                           .fallback = "inductive",
                           .choices = {"inductive", "capacitive"}}},
            .shown_by = "cos_phi_setpoint"};
}

void derive_status(Readout& readout, unsigned status) {
    readout.set("mode", (status & manual_mode) != 0 ? "manual" : "auto");
    // The external alarm has no code in `alarms`, so the status counts as well.
    const Value alarms = readout.get("alarms");
    readout.set("alarm", (status & in_alarm) != 0 || (alarms.is_list() && !alarms.items().empty()));
    for (const auto& [bit, point] : status_flags) {
        readout.set(point, (status & bit) != 0);
    }
}

void derive_steps(Readout& readout, const DcrjId& id) {
    for (int step = 1; step <= id.steps; ++step) {
        const Value output = readout.get(fmt::format("output_{}", step));
        const auto point = fmt::format("step_{}_state", step);
        if (id.is_relay(step)) {
            readout.set(point, "unused");
        } else if (output.is_bool()) {
            readout.set(point, output.boolean() ? "on" : "off");
        }
    }
}

void derive_setpoint(Readout& readout) {
    const Value code = readout.get("setpoint_code");
    const std::int64_t hundredths = code.is_number() ? unity - std::abs(code.integer() - unity) : 0;
    if (hundredths >= lowest_setpoint) {
        readout.set("cos_phi_setpoint", Decimal(hundredths, -2));
        readout.set("cos_phi_setpoint_load", code.integer() > unity ? "capacitive" : "inductive");
    }
}

/// The manual gives no scale for these points. A value beyond 1 shows that hundredths are wrong.
bool is_impossible_ratio(const profile::Point& point, const Value& value) {
    const std::string& name = point.info.name;
    return (name.starts_with("cos_phi") || name.find("power_factor") != std::string::npos) &&
           value.is_number() && value.number().abs() > 1;
}

} // namespace

DcrjAdapter::DcrjAdapter(const profile::ProfilePtr& profile)
    : ProfileAdapter(profile),
      parameters_(std::make_shared<DcrjParameterStore>(parameters_of(profile->variant.model))) {}

std::vector<device::Procedure> DcrjAdapter::procedures() {
    std::vector<device::Procedure> rows{
        {.info = switch_step_command(steps_of(profile()->type_code.value())),
         .run = std::bind_front(&DcrjAdapter::switch_step, this)},
        {.info = set_cos_phi_setpoint_command(),
         .run = std::bind_front(&DcrjAdapter::set_cos_phi_setpoint, this)},
        adapters::set_clock_procedure(set_clock),
        adapters::read_log_procedure(event_log::slots, event_log::read)};
    for (device::Procedure& row : adapters::parameter_procedures(parameters_, model())) {
        // The DCRJ has no password, so its rows need no masking.
        rows.push_back({.info = std::move(row.info),
                        .run =
                            [this, run = row.run](Session& session, const Json& arguments) {
                                return expire_id_after(session, run(session, arguments));
                            },
                        .check = row.check});
    }
    return rows;
}

void DcrjAdapter::complete_description(Description& description) const {
    description.parameters = adapters::describe(parameters_->table());
    description.has_log = true;
}

Task<device::Identity> DcrjAdapter::identify(Session& session) {
    co_await refresh_id(session);
    co_return id_.identity;
}

Task<> DcrjAdapter::refresh_id(Session& session) {
    id_ = co_await read_dcrj_id(session, model());
    id_due_ = session.now() + id_lifetime;
}

/// Function 07 has the mode, and says which unit the temperatures are in.
bool DcrjAdapter::needs_status(std::size_t group) const {
    return std::ranges::any_of(profile()->groups.at(group).points, [](const profile::Point& point) {
        return point.tag == "temperature" || point.info.name == "mode";
    });
}

Task<Readout> DcrjAdapter::read(Session& session, std::size_t group) {
    if (profile()->groups.at(group).name == "status" && session.now() >= id_due_) {
        co_await refresh_id(session);
    }
    if (needs_status(group)) {
        status_ = co_await session.read_status();
    }
    co_return co_await ProfileAdapter::read(session, group);
}

std::vector<modbus::Pdu> DcrjAdapter::plan(std::size_t group, bool ascii) const {
    auto requests = ProfileAdapter::plan(group, ascii);
    if (needs_status(group)) {
        requests.insert(requests.begin(), modbus::read_status_request());
    }
    return requests;
}

void DcrjAdapter::derive(Readout& readout) {
    readout.clear_if(is_impossible_ratio);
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
    try {
        co_await run_write(session, write, arguments);
    } catch (const Error& error) {
        if (!on || error.code() != ErrorCode::outcome_unknown) {
            throw;
        }
        throw Error(error.code(),
                    fmt::format("{}; a step stays off during its reconnection time", error.what()));
    }
    co_return arguments;
}

Task<Json> DcrjAdapter::set_cos_phi_setpoint(Session& session, Json arguments) {
    const Decimal hundredths = arguments["cos_phi"].number() * unity;
    const bool capacitive = arguments["load"].text() == "capacitive";
    const Json code = Json::object({{"code", capacitive ? (2 * unity) - hundredths : hundredths}});
    const std::string write = "write_setpoint_code";
    co_await run_write(session, write, code);
    co_return arguments;
}

/// A write of P.06 may make an output a relay, which only function 17 shows.
Task<Json> DcrjAdapter::expire_id_after(Session& session, Task<Json> job) {
    Json result = co_await std::move(job);
    id_due_ = session.now();
    co_return result;
}

} // namespace busbar::lovato_dcrj
