#include "rest/routes/routes.hpp"
#include "service/state/condition.hpp"

namespace busbar::rest::routes {

HttpResponse list_devices(const RouteContext& context) {
    return json_response(
        list_json("devices", context.api.devices(),
                  [](const service::DevicePtr& one) { return summary_json(*one); }));
}

HttpResponse get_device(const RouteContext& context) {
    const service::DevicePtr device = context.device();
    Json json = detail_json(*device);
    json.add("history", context.api.kept_points(*device));
    return json_response(json);
}

HttpResponse get_state(const RouteContext& context) {
    const service::DevicePtr device = context.device();
    const std::vector<service::ReadingPtr> readings = context.api.readings(device->id);
    const service::Condition condition(device, readings, timestamp_now());
    return json_text_response(state_json(*device, readings, condition.stale_groups()));
}

HttpResponse read_group(const RouteContext& context) {
    const service::DevicePtr device = context.device();
    context.reserve_wait(WaitKind::group_read);
    return json_text_response(
        context.runner.run(context.api.read_group(device->id, context.path_parameters.at(1)))
            ->json);
}

HttpResponse get_trend(const RouteContext& context) {
    const service::DevicePtr device = context.device();
    context.reserve_wait(WaitKind::database);
    service::Trend trend = context.runner.run(context.api.trend(device->id));
    Json values = Json::object();
    for (std::size_t i = 0; i < trend.points.size(); ++i) {
        values.add(trend.points[i], Json::Array(trend.values[i].begin(), trend.values[i].end()));
    }
    Json json =
        list_json("times", trend.times, [](Timestamp time) { return busbar::to_string(time); });
    json.add("device", device->id).add("values", std::move(values));
    return json_response(json);
}

} // namespace busbar::rest::routes
