#include "queries/answers.hpp"
#include "support/recent_log.hpp"

namespace busbar::queries {
namespace {

constexpr std::int64_t default_log_entries = 100;

struct DeviceAlarm {
    std::string device;
    service::StandingAlarm alarm;
};

Json alarm_json(const DeviceAlarm& standing) {
    Json item = Json::object({{"device", standing.device}});
    for (const Json members = to_json(standing.alarm);
         const auto& [key, value] : members.members()) {
        item.add(key, value);
    }
    return item;
}

Json entry_json(const log::Entry& entry) {
    return Json::object({{"time", busbar::to_string(entry.time)},
                         {"level", log::level_names.of(entry.level)},
                         {"message", entry.message}});
}

} // namespace

Task<Answer> answer_alarms(Request request) {
    const service::Api& api = request.api;
    const std::string only = request.arguments.text("device");
    std::vector<DeviceAlarm> alarms;
    for (const service::DevicePtr& device :
         only.empty() ? api.devices() : std::vector(1, require_device(api, only))) {
        for (service::StandingAlarm& alarm : api.alarms(device->id)) {
            alarms.push_back({device->id, std::move(alarm)});
        }
    }
    co_return list_answer("alarms", std::move(alarms), alarm_json);
}

Task<Answer> answer_log(Request request) {
    if (request.caller.devices) {
        throw Error(ErrorCode::forbidden,
                    "the log is about all devices, and this destination has only some of them");
    }
    const std::int64_t limit = request.arguments.integer("limit", 1).value_or(default_log_entries);
    co_return list_answer("entries", log::recent(limit), entry_json);
}

Task<Answer> answer_settings(Request request) {
    const std::string device =
        require_device(request.api, request.arguments.required("device"))->id;
    const std::string given = request.arguments.text("snapshot");
    const auto snapshot = given.empty() ? std::nullopt : std::optional(given);
    service::StoredSettings stored =
        co_await request.api.settings(request.caller, device, snapshot);
    co_return Answer{.members = std::move(stored.json), .secret = stored.secret};
}

} // namespace busbar::queries
