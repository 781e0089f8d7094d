#pragma once

#include "rest/routes/route_context.hpp"

/// One function for each route; router.cpp has their paths. Each runs on the thread of the
/// request's connection, and throws Error.
namespace busbar::rest::routes {

// devices.cpp
HttpResponse list_devices(const RouteContext& context);
HttpResponse get_device(const RouteContext& context);
HttpResponse get_state(const RouteContext& context);
HttpResponse read_group(const RouteContext& context);
HttpResponse get_trend(const RouteContext& context);

// overview.cpp
HttpResponse get_overview(const RouteContext& context);
HttpResponse list_headlines(const RouteContext& context);

// events.cpp
HttpResponse list_events(const RouteContext& context);

// queries.cpp
/// Serves each route that is also a request over MQTT.
HttpResponse answer_query(const RouteContext& context, const queries::Query& query);

// commands.cpp
HttpResponse run_command(const RouteContext& context);
/// Records a command that the Authenticator refused.
void audit_anonymous_command(const RouteContext& context, const Error& refusal);

// jobs.cpp
HttpResponse list_jobs(const RouteContext& context);
HttpResponse get_job(const RouteContext& context);
HttpResponse cancel_job(const RouteContext& context);
HttpResponse get_result(const RouteContext& context);

// scans.cpp
HttpResponse start_scan(const RouteContext& context);
HttpResponse get_scan(const RouteContext& context);
HttpResponse cancel_scan(const RouteContext& context);

// stream.cpp
HttpResponse open_stream(const RouteContext& context);

// status.cpp
HttpResponse get_bridge(const RouteContext& context);
HttpResponse list_destinations(const RouteContext& context);
HttpResponse get_health(const RouteContext& context);
HttpResponse get_readiness(const RouteContext& context);

// metrics.cpp
HttpResponse get_metrics(const RouteContext& context);

// openapi.cpp
HttpResponse get_openapi(const RouteContext& context);

// pages.cpp
HttpResponse get_dashboard(const RouteContext& context);
HttpResponse get_docs(const RouteContext& context);
HttpResponse get_asset(const RouteContext& context);

} // namespace busbar::rest::routes
