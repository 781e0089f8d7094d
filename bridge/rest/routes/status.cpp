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
                         {"mean_latency_ms", mean_latency_ms(bus)}});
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

http::Response get_bridge(const Call& call) {
    const Json caller =
        Json::object({{"name", call.caller->name}, {"access", to_string(call.caller->access)}});
    return json_response(
        Json::object({{"name", call.api.name()}, {"version", version()}, {"caller", caller}}));
}

http::Response list_buses(const Call& call) {
    return json_response(list_json("buses", call.runner.run(call.api.buses()), bus_json));
}

http::Response get_trace(const Call& call) {
    const std::string& bus = call.names.at(0);
    return json_response(
        list_json("frames", call.runner.run(call.api.trace(bus)), frame_json).add("bus", bus));
}

http::Response get_health(const Call& /*call*/) {
    return json_response(Json::object({{"status", "ok"}}));
}

http::Response get_readiness(const Call& call) {
    if (!call.api.health().store_writable) {
        throw Error(ErrorCode::busy,
                    "the database cannot be written, so commands are refused; is the disk full?");
    }
    return get_health(call);
}

} // namespace busbar::rest::routes
