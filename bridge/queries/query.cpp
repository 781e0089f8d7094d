#include "queries/query.hpp"

#include <fmt/core.h>

#include "queries/answers.hpp"
#include "support/text.hpp"

namespace busbar::queries {

const Query& find_query(const std::string& name) {
    static const std::vector<Query> table{
        {"buses", answer_buses},
        {"trace", answer_trace, {"bus", "unit"}},
        {"alarms", answer_alarms, {"device"}},
        {"log", answer_log, {"limit"}, Access::configure},
        {.name = "history",
         .answer = answer_history,
         .arguments = {"device", "points", "from", "to", "step"},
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
