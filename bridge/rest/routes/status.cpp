#include "rest/routes/routes.hpp"
#include "support/version.hpp"

namespace busbar::rest::routes {
namespace {

Json destination_json(const service::DestinationStatus& destination) {
    return Json::object({{"id", destination.id},
                         {"format", destination.format},
                         {"status", destination.connected ? "connected" : "disconnected"},
                         {"problem", text_or_null(destination.problem)},
                         {"outbox_events", destination.outbox_events},
                         {"spooled_states", destination.spooled_states}});
}

} // namespace

HttpResponse get_bridge(const RouteContext& context) {
    const Json caller = Json::object(
        {{"name", context.caller->name}, {"access", to_string(context.caller->access)}});
    return json_response(Json::object({{"name", context.api.name()},
                                       {"version", version()},
                                       {"time", busbar::to_string(timestamp_now())},
                                       {"time_zone", context.api.time_zone().name()},
                                       {"config", to_json(context.api.health().config)},
                                       {"caller", caller}}));
}

HttpResponse list_destinations(const RouteContext& context) {
    return json_response(list_json("destinations", context.runner.run(context.api.destinations()),
                                   destination_json));
}

HttpResponse get_health(const RouteContext& /*context*/) {
    return json_response(Json::object({{"status", "ok"}}));
}

HttpResponse get_readiness(const RouteContext& context) {
    if (!context.api.health().store_writable) {
        throw Error(ErrorCode::busy,
                    "the database cannot be written, so commands are refused; is the disk full?");
    }
    return get_health(context);
}

} // namespace busbar::rest::routes
