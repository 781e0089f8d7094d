#include <numeric>

#include "rest/routes/routes.hpp"
#include "support/version.hpp"

namespace busbar::rest::routes {
namespace {

Json mean_latency_ms(const bus::Report& bus) {
    const auto answers =
        std::accumulate(bus.latencies.begin(), bus.latencies.end(), std::int64_t{0});
    if (answers == 0) {
        return nullptr;
    }
    const auto total = std::chrono::duration_cast<std::chrono::microseconds>(bus.total_latency);
    return Decimal(total.count() / answers, -3).rounded(1);
}

Json learned_json(const bus::Learned& learned) {
    Json devices = Json::array();
    for (const bus::DeviceLimits& limits : learned.devices) {
        Json points = Json::array();
        for (const std::string& point : limits.missing_points) {
            points.push_back(point);
        }
        devices.push_back(Json::object(
            {{"device", limits.device},
             {"max_registers", limits.max_registers ? Json(*limits.max_registers) : Json()},
             {"missing_points", std::move(points)}}));
    }
    const auto timeout =
        std::chrono::round<std::chrono::milliseconds>(learned.gateway_timeout.value_or(Duration()));
    return Json::object(
        {{"gateway_timeout_ms", learned.gateway_timeout ? Json(timeout.count()) : Json()},
         {"connection_closes", text_or_null(std::string(bus::closing_names.of(learned.closing)))},
         {"echo", learned.echo},
         {"devices", std::move(devices)}});
}

Json bus_json(const bus::Report& bus) {
    Json errors = Json::object();
    for (const auto& [kind, count] : bus.errors) {
        errors.add(kind, count);
    }
    return Json::object({{"id", bus.id},
                         {"url", bus.url},
                         {"connected", bus.connected},
                         {"problem", text_or_null(bus.problem)},
                         {"load", Decimal::from_double(bus.load).value_or(0).rounded(3)},
                         {"overloaded", bus.overloaded},
                         {"queued", bus.queued},
                         {"requests", bus.requests},
                         {"bytes_sent", bus.bytes_sent},
                         {"bytes_received", bus.bytes_received},
                         {"errors", std::move(errors)},
                         {"mean_latency_ms", mean_latency_ms(bus)},
                         {"learned", learned_json(bus.learned)}});
}

Json destination_json(const service::DestinationStatus& destination) {
    return Json::object({{"id", destination.id},
                         {"format", destination.format},
                         {"status", destination.connected ? "connected" : "disconnected"},
                         {"problem", text_or_null(destination.problem)},
                         {"outbox_events", destination.outbox_events},
                         {"spooled_states", destination.spooled_states}});
}

Json frame_json(const bus::TracedFrame& frame) {
    return Json::object({{"time", busbar::to_string(frame.time)},
                         {"direction", frame.sent ? "sent" : "received"},
                         {"unit", frame.unit_id},
                         {"hex", frame.hex},
                         {"meaning", frame.meaning},
                         {"error", text_or_null(frame.error)}});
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

HttpResponse list_buses(const RouteContext& context) {
    return json_response(list_json("buses", context.runner.run(context.api.buses()), bus_json));
}

HttpResponse get_trace(const RouteContext& context) {
    const std::string& bus = context.path_parameters.at(0);
    return json_response(list_json("frames", context.runner.run(context.api.trace(bus)), frame_json)
                             .add("bus", bus));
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
