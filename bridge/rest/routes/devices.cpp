#include <algorithm>

#include "rest/routes/routes.hpp"

namespace busbar::rest::routes {
namespace {

constexpr std::int64_t max_events = 10'000;

} // namespace

http::Response list_devices(const Call& call) {
    return json_response(
        list_json("devices", call.api.devices(),
                  [](const service::DevicePtr& one) { return summary_json(*one); }));
}

http::Response get_device(const Call& call) {
    return json_response(detail_json(*call.device()));
}

http::Response get_state(const Call& call) {
    const service::DevicePtr device = call.device();
    return json_text_response(state_json(*device, call.api.readings(device->id)));
}

http::Response read_group(const Call& call) {
    const service::DevicePtr device = call.device();
    call.ask_to_wait();
    return json_text_response(
        call.runner.run(call.api.read_group(device->id, call.names.at(1)))->json);
}

http::Response get_trend(const Call& call) {
    const service::DevicePtr device = call.device();
    service::Trend trend = call.api.trend(device->id);
    Json values = Json::object();
    for (std::size_t i = 0; i < trend.points.size(); ++i) {
        values.add(trend.points[i], Json::Array(trend.values[i].begin(), trend.values[i].end()));
    }
    Json json =
        list_json("times", trend.times, [](Timestamp time) { return busbar::to_string(time); });
    json.add("device", device->id).add("values", std::move(values));
    return json_response(json);
}

http::Response list_events(const Call& call) {
    EventQuery query{.device = call.query("device"),
                     .after = call.query_integer("after", 0),
                     .before = call.query_integer("before", 0)};
    if (const auto limit = call.query_integer("limit", 1)) {
        query.limit = static_cast<int>(std::min(*limit, max_events));
    }
    return json_response(list_json("events", call.runner.run(call.api.events(query)),
                                   [](const Event& event) { return to_json(event); }));
}

} // namespace busbar::rest::routes
