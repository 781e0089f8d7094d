#include "queries/query.hpp"

#include <fmt/core.h>

#include "queries/answers.hpp"
#include "support/text.hpp"

namespace busbar::queries {

const Query& find_query(const std::string& name) {
    static const std::vector<Query> table{
        {"buses", answer_buses},
        {.name = "trace",
         .answer = answer_trace,
         .arguments = {"bus", "unit"},
         .path_arguments = 1},
        {.name = "registers",
         .answer = answer_registers,
         .arguments = {"bus", "unit", "table", "address", "count"},
         .path_arguments = 1,
         .access = Access::configure,
         .waits_for = WaitsFor::bus},
        {.name = "scan",
         .answer = answer_scan,
         .arguments = {"bus", "units"},
         .access = Access::configure,
         .waits_for = WaitsFor::bus},
        {"alarms", answer_alarms, {"device"}},
        {.name = "log", .answer = answer_log, .arguments = {"limit"}, .access = Access::configure},
        {.name = "settings",
         .answer = answer_settings,
         .arguments = {"device", "snapshot"},
         .path_arguments = 2,
         .waits_for = WaitsFor::database},
        {.name = "history",
         .answer = answer_history,
         .arguments = {"device", "points", "from", "to", "step"},
         .path_arguments = 1,
         .waits_for = WaitsFor::database,
         .has_sheet = true},
        {.name = "energy",
         .answer = answer_energy,
         .arguments = {"devices", "from", "to", "step"},
         .waits_for = WaitsFor::database,
         .has_sheet = true},
    };
    std::vector<std::string> names;
    for (const Query& query : table) {
        if (query.name == name) {
            return query;
        }
        names.push_back(query.name);
    }
    throw Error(ErrorCode::not_found, "there is no such request" + text::suggestion(name, names));
}

service::DevicePtr require_device(const service::Api& api, const std::string& id) {
    service::DevicePtr found = api.device(id);
    if (!found) {
        throw Error(ErrorCode::not_found,
                    fmt::format("there is no device '{}'; GET /api/v1/devices lists them", id));
    }
    return found;
}

} // namespace busbar::queries
