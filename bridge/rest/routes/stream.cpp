#include <algorithm>

#include <fmt/core.h>

#include "rest/event_stream.hpp"
#include "rest/routes/routes.hpp"
#include "support/text.hpp"

namespace busbar::rest::routes {
namespace {

using namespace std::chrono_literals;

/// Keeps proxies from closing a quiet stream.
constexpr Duration heartbeat_period = 15s;
/// How soon a reader that has left gives up its place.
constexpr Duration disconnect_check_period = 250ms;
constexpr int events_per_read = 200;

/// One open stream: the present state, the events that its reader missed, then what happens.
/// Only its worker calls it.
class StreamSession {
public:
    StreamSession(const RouteContext& context, const std::string& device, std::int64_t last_event)
        : api_(context.api), runner_(context.runner), device_(device), last_event_(last_event),
          subscriber_(context.event_stream, context.caller->access, device,
                      [this] { take_snapshot(); }) {}

    void run(BodyWriter& writer) {
        // With an id from the start, a reader that is cut off before any event misses none.
        writer.write(fmt::format("retry: 2000\nid: {}\n\n", last_event_));
        send_snapshot(writer);
        send_missed_events(writer);
        writer.flush();
        Instant last_sent = SteadyClock::now();
        while (const auto messages = subscriber_.take(disconnect_check_period)) {
            for (const auto& message : *messages) {
                send(*message, writer);
            }
            if (!messages->empty() || SteadyClock::now() - last_sent >= heartbeat_period) {
                writer.write(messages->empty() ? ": still here\n\n" : "");
                last_sent = SteadyClock::now();
            }
            writer.flush();
        }
    }

private:
    struct DeviceSnapshot {
        service::DevicePtr device;
        std::vector<service::ReadingPtr> readings;
    };

    void take_snapshot() {
        for (const service::DevicePtr& device : api_.devices()) {
            if (device_.empty() || device_ == device->id) {
                snapshot_.push_back({device, api_.readings(device->id)});
            }
        }
    }

    void send_snapshot(BodyWriter& writer) {
        const std::vector<DeviceSnapshot> snapshot = std::exchange(snapshot_, {});
        for (const auto& [device, readings] : snapshot) {
            for (const service::ReadingPtr& reading : readings) {
                send(state_message(*reading, device->status), writer);
            }
        }
        for (const DeviceSnapshot& entry : snapshot) {
            send(device_message(*entry.device), writer);
        }
    }

    void send_missed_events(BodyWriter& writer) {
        std::vector<Event> events;
        do {
            events = runner_.run(
                api_.events({.device = device_, .after = last_event_, .limit = events_per_read}));
            for (const Event& event : events) {
                send(event_message(event), writer);
            }
        } while (std::ssize(events) == events_per_read);
    }

    /// An event may come both from the store and from the feed, and is sent once.
    void send(const StreamMessage& message, BodyWriter& writer) {
        if (!message.event_id || *message.event_id > last_event_) {
            last_event_ = message.event_id.value_or(last_event_);
            writer.write(message.text);
        }
    }

    service::Api& api_;
    BlockingRunner& runner_;
    std::string device_;
    std::int64_t last_event_;
    std::vector<DeviceSnapshot> snapshot_;
    EventStream::Subscriber subscriber_;
};

std::int64_t last_event_seen(const RouteContext& context) {
    const std::string_view header = context.request.header("last-event-id");
    const auto given = text::parse_integer(header);
    if (!header.empty() && !given) {
        throw Error(ErrorCode::malformed, "Last-Event-ID takes the id of an event");
    }
    const std::vector<Event> newest = context.runner.run(context.api.events({.limit = 1}));
    const std::int64_t newest_id = newest.empty() ? 0 : newest.back().id;
    return std::min(given.value_or(newest_id), newest_id);
}

} // namespace

HttpResponse open_stream(const RouteContext& context) {
    const std::string only = context.query("device");
    const std::string device = only.empty() ? only : context.device(only)->id;
    const auto stream = std::make_shared<StreamSession>(context, device, last_event_seen(context));
    context.ask_to_wait();
    return {.content_type = "text/event-stream",
            .write_body = [stream](BodyWriter& writer) { stream->run(writer); },
            .headers = {{"X-Accel-Buffering", "no"}},
            .closes_connection = true};
}

} // namespace busbar::rest::routes
