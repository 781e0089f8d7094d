#include "device/adapter.hpp"

namespace busbar::device {

Json to_json(const LogEntry& entry) {
    Json json = Json::object({{"device_time", entry.time ? Json(to_string(*entry.time)) : Json()},
                              {"code", entry.code},
                              {"text", entry.text}});
    if (entry.details.is_object()) {
        for (const Json::Member& member : entry.details.members()) {
            json.set(member.key, member.value);
        }
    }
    return json;
}

Task<LogUpdate> Adapter::follow_log(Session& /*session*/, Json /*mark*/) {
    throw Error(ErrorCode::not_found, "this model has no event log");
}

} // namespace busbar::device
