#include "ditel_micra/micra_adapter.hpp"

#include <fmt/core.h>

#include "common/parameters/parameter_commands.hpp"
#include "ditel_micra/recognition.hpp"
#include "ditel_micra/tables.hpp"

namespace busbar::ditel_micra {
namespace {

using device::Session;

constexpr int most_counts = 19999;
constexpr int most_decimals = 4;

CommandInfo set_setpoint_command(const PointInfo& setpoint) {
    return {.name = "set_setpoint",
            .summary = "Set the value at which a relay acts",
            .access = Access::configure,
            .arguments = {{.name = "number", .summary = "Which setpoint", .min = 1, .max = 4},
                          {.name = "value",
                           .type = ArgumentType::number,
                           .summary = "As the display shows it",
                           .min = Decimal(-most_counts, -setpoint.decimals),
                           .max = Decimal(most_counts, -setpoint.decimals),
                           .step = Decimal(1, -setpoint.decimals),
                           .unit = setpoint.unit}},
            .procedure = true,
            .shown_by = "setpoint_{number}"};
}

} // namespace

void MicraAdapter::describe(const profile::Profile& profile, Description& description) {
    description.commands.push_back(set_setpoint_command(profile.find_point("setpoint_1")->info));
    adapters::add_parameter_commands(description, settings());
}

MicraAdapter::MicraAdapter(profile::ProfilePtr profile, std::optional<std::string> unit)
    : ProfileAdapter(std::move(profile)), unit_(std::move(unit)) {}

Task<device::Identity> MicraAdapter::identify(Session& session) {
    const auto state = co_await read_state(session);
    if (!state) {
        throw Error(ErrorCode::wrong_model,
                    "the unit is no micra_e: its registers do not hold what a MICRA-E's would");
    }
    follow_settings(state->ammeter, state->decimals);
    co_return state->identity;
}

void MicraAdapter::follow_settings(bool ammeter, std::int64_t decimals) {
    rescale("reading", {.factor = Decimal(1, -static_cast<int>(decimals)),
                        .unit = unit_.value_or(ammeter ? "A" : "V")});
}

void MicraAdapter::derive(profile::Readout& readout) {
    const std::string prefix = readout.group() == "live" ? "live_" : "";
    const Value input = readout.get(prefix + "input_type");
    const Value decimals = readout.get(prefix + "decimal_point");
    const Value overrange = readout.get(prefix + "overrange");
    if (!input.is_text() || !decimals.is_number() || decimals.integer() > most_decimals) {
        throw Error(ErrorCode::bad_reply, "the meter's input type or decimal point makes no sense, "
                                          "so its values cannot be scaled");
    }
    follow_settings(input.text().ends_with("current"), decimals.integer());
    if (overrange != Value(false)) {
        readout.set("display", nullptr);
    }
    if (overrange != Value(true)) {
        readout.set("overrange_sign", nullptr);
    }
}

void MicraAdapter::check(const std::string& command, const Json& arguments) const {
    adapters::check_parameter_command(parameters_, profile().variant.model, command, arguments);
    ProfileAdapter::check(command, arguments);
}

Json MicraAdapter::masked(const std::string& command, const Json& arguments) const {
    return adapters::mask_parameter_command(parameters_, command, arguments);
}

Task<Json> MicraAdapter::execute(Session& session, std::string command, Json arguments) {
    if (command == "set_setpoint") {
        return set_setpoint(session, std::move(arguments));
    }
    if (adapters::is_parameter_command(command)) {
        return run_parameter_command(session, std::move(command), std::move(arguments));
    }
    return ProfileAdapter::execute(session, std::move(command), std::move(arguments));
}

Task<Json> MicraAdapter::set_setpoint(Session& session, Json arguments) {
    const Json setting =
        Json::object({{"code", fmt::format("setpoint_{}", arguments["number"].integer())},
                      {"value", arguments["value"]},
                      {"save", false}});
    const std::string command = "write_parameter";
    co_await run_parameter_command(session, command, setting);
    co_return arguments;
}

Task<Json> MicraAdapter::run_parameter_command(Session& session, std::string command,
                                               Json arguments) {
    const std::string model = profile().variant.model;
    Json result =
        co_await adapters::run_parameter_command(parameters_, session, model, command, arguments);
    // The meter keeps whatever is written, asked to or not.
    if (result.find("saved") != nullptr) {
        result.set("saved", result["dry_run"] != Json(true));
    }
    co_return result;
}

} // namespace busbar::ditel_micra
