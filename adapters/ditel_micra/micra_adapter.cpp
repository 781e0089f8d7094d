#include "ditel_micra/micra_adapter.hpp"

#include <fmt/core.h>

#include "common/parameters/parameter_commands.hpp"
#include "ditel_micra/micra_parameter_store.hpp"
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

/// The meter saves whatever is written, whether or not the job asks for it.
Task<Json> report_as_saved(Task<Json> job) {
    Json result = co_await std::move(job);
    if (result.find("saved") != nullptr) {
        result.set("saved", result["dry_run"] != Json(true));
    }
    co_return result;
}

} // namespace

MicraAdapter::MicraAdapter(profile::ProfilePtr profile, std::optional<std::string> unit)
    : ProfileAdapter(std::move(profile)), unit_(std::move(unit)) {}

Task<device::Identity> MicraAdapter::identify(Session& session) {
    const auto state = co_await read_state(session);
    if (!state) {
        throw Error(
            ErrorCode::wrong_model,
            "the device is not a micra_e: its registers hold values that a MICRA-E cannot have");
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
        throw Error(ErrorCode::bad_reply, "the meter's input type or decimal point is not valid, "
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

std::vector<device::Procedure> MicraAdapter::procedures() {
    const profile::Point setpoint = rescaled(*profile()->find_point("setpoint_1"), rescales());
    std::vector<device::Procedure> rows{
        {.info = set_setpoint_command(setpoint.info),
         .run = std::bind_front(&MicraAdapter::set_setpoint, this)}};
    const auto store = std::make_shared<MicraParameterStore>();
    for (device::Procedure& row : adapters::parameter_procedures(store, model())) {
        row.run = [run = row.run](Session& session, const Json& arguments) {
            return report_as_saved(run(session, arguments));
        };
        rows.push_back(std::move(row));
    }
    return rows;
}

void MicraAdapter::complete_description(Description& description) const {
    description.parameters = adapters::describe(settings());
}

Task<Json> MicraAdapter::set_setpoint(Session& session, Json arguments) {
    const Json setting =
        Json::object({{"code", fmt::format("setpoint_{}", arguments["number"].integer())},
                      {"value", arguments["value"]},
                      {"save", false}});
    const std::string command = "write_parameter";
    co_await execute(session, command, setting);
    co_return arguments;
}

} // namespace busbar::ditel_micra
