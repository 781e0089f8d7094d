#include "mqtt/formats/busbar/health_publisher.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "support/log.hpp"
#include "support/text.hpp"

namespace busbar::mqtt {
namespace {

/// The message is repeated on a link that may be metered. The log has the whole text.
constexpr std::size_t max_health_problem_bytes = 200;

std::string shortened_problem(const std::string& problem) {
    return text::repair_utf8(problem.substr(0, max_health_problem_bytes));
}

/// Only the buses that the destination's devices are on.
Json buses_json(const std::vector<bus::Report>& reports, const service::Api& api) {
    std::set<std::string> used;
    for (const service::DevicePtr& device : api.devices()) {
        used.insert(device->bus);
    }
    Json buses = Json::object();
    for (const bus::Report& report : reports) {
        if (!used.contains(report.id)) {
            continue;
        }
        std::int64_t errors = 0;
        for (const auto& [kind, count] : report.errors) {
            errors += count;
        }
        buses.add(report.id, Json::object({{"connected", report.connected},
                                           {"load", Decimal(std::lround(report.load * 100), -2)},
                                           {"requests", report.requests},
                                           {"errors", errors},
                                           {"queued", report.queued}}));
    }
    return buses;
}

Json reload_json(const std::optional<service::ReloadResult>& reload) {
    if (!reload) {
        return {};
    }
    const auto error = shortened_problem(reload->error);
    return Json::object({{"time", busbar::to_string(reload->time)},
                         {"ok", error.empty()},
                         {"error", text_or_null(error)}});
}

Json health_json(const FormatContext& context, const std::vector<bus::Report>& buses,
                 const std::vector<service::DestinationStatus>& destinations) {
    const auto found =
        std::ranges::find(destinations, context.settings.id, &service::DestinationStatus::id);
    const auto own = found == destinations.end() ? service::DestinationStatus() : *found;
    service::Health health = context.api.health();
    health.config.problem = shortened_problem(health.config.problem);
    return Json::object(
        {{"time", busbar::to_string(context.loop.wall_time())},
         {"uptime", std::chrono::duration_cast<std::chrono::seconds>(health.uptime).count()},
         {"buses", buses_json(buses, context.api)},
         {"active_jobs", health.active_jobs},
         {"outbox_events", own.outbox_events},
         {"spooled_states", own.spooled_states},
         {"store_writable", health.store_writable},
         {"history_writable", health.history ? Json(health.history->writable) : Json()},
         {"config", to_json(health.config)},
         {"last_reload", reload_json(health.last_reload)}});
}

} // namespace

Duration health_period(const Settings& settings) {
    return std::max<Duration>(settings.every, std::chrono::minutes(1));
}

void HealthPublisher::refresh() {
    period_.start(health_period(context_.settings));
    if (!std::exchange(collecting_, true)) {
        context_.loop.spawn(collect());
    }
}

Task<> HealthPublisher::collect() {
    try {
        const auto buses = co_await context_.api.buses();
        const auto destinations = co_await context_.api.destinations();
        payload_ = health_json(context_, buses, destinations).dump();
        context_.sender.wake();
    } catch (const Error& error) {
        log::debug("no health to publish: {}", error.what());
    }
    collecting_ = false;
    collected_.notify();
}

bool HealthPublisher::send_next() {
    if (payload_.empty()) {
        return false;
    }
    context_.sender.send(
        {.topic = topics_.health(), .payload = std::exchange(payload_, {}), .retain = true});
    return true;
}

void HealthPublisher::on_disconnected() {
    period_.cancel();
    payload_.clear();
}

Task<> HealthPublisher::wait_until_idle() {
    const auto idle = [this] { return !collecting_; };
    co_await collected_.until(idle);
}

} // namespace busbar::mqtt
