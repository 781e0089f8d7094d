#include <algorithm>

#include <fmt/core.h>

#include "rest/feed.hpp"
#include "rest/routes/routes.hpp"
#include "support/text.hpp"

namespace busbar::rest::routes {
namespace {

using namespace std::chrono_literals;

/// Keeps proxies from closing a quiet stream.
constexpr Duration heartbeat = 15s;
/// How soon a reader that has left gives up its place.
constexpr Duration look_every = 250ms;
constexpr int events_at_a_time = 200;

/// One open stream: the present state, the events that its reader missed, then what happens.
/// Only its worker calls it.
class Stream {
public:
    Stream(const Call& call, const std::string& device, std::int64_t last_event)
        : api_(call.api), runner_(call.runner), device_(device), last_event_(last_event),
          reader_(call.feed, call.caller->access, device, [this] { take_snapshot(); }) {}

    void run(http::Sink& sink) {
        // With an id from the start, a reader that is cut off before any event misses none.
        sink.write(fmt::format("retry: 2000\nid: {}\n\n", last_event_));
        send_snapshot(sink);
        send_missed_events(sink);
        sink.flush();
        Instant last_sent = SteadyClock::now();
        while (const auto frames = reader_.take(look_every)) {
            for (const auto& frame : *frames) {
                send(*frame, sink);
            }
            if (!frames->empty() || SteadyClock::now() - last_sent >= heartbeat) {
                sink.write(frames->empty() ? ": still here\n\n" : "");
                last_sent = SteadyClock::now();
            }
            sink.flush();
        }
    }

private:
    struct Present {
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

    void send_snapshot(http::Sink& sink) {
        const std::vector<Present> snapshot = std::exchange(snapshot_, {});
        for (const auto& [device, readings] : snapshot) {
            for (const service::ReadingPtr& reading : readings) {
                send(state_frame(*reading, device->status), sink);
            }
        }
        for (const Present& present : snapshot) {
            send(device_frame(*present.device), sink);
        }
    }

    void send_missed_events(http::Sink& sink) {
        std::vector<Event> events;
        do {
            events = runner_.run(
                api_.events({.device = device_, .after = last_event_, .limit = events_at_a_time}));
            for (const Event& event : events) {
                send(event_frame(event), sink);
            }
        } while (std::ssize(events) == events_at_a_time);
    }

    /// An event may come both from the store and from the feed, and is sent once.
    void send(const Frame& frame, http::Sink& sink) {
        if (!frame.event_id || *frame.event_id > last_event_) {
            last_event_ = frame.event_id.value_or(last_event_);
            sink.write(frame.text);
        }
    }

    service::Api& api_;
    BlockingRunner& runner_;
    std::string device_;
    std::int64_t last_event_;
    std::vector<Present> snapshot_;
    Feed::Reader reader_;
};

std::int64_t last_event_seen(const Call& call) {
    const std::string_view header = call.request.header("last-event-id");
    const auto given = text::parse_integer(header);
    if (!header.empty() && !given) {
        throw Error(ErrorCode::malformed, "Last-Event-ID takes the id of an event");
    }
    const std::vector<Event> newest = call.runner.run(call.api.events({.limit = 1}));
    const std::int64_t newest_id = newest.empty() ? 0 : newest.back().id;
    return std::min(given.value_or(newest_id), newest_id);
}

} // namespace

http::Response open_stream(const Call& call) {
    const std::string only = call.query("device");
    const std::string device = only.empty() ? only : call.device(only)->id;
    const auto stream = std::make_shared<Stream>(call, device, last_event_seen(call));
    call.ask_to_wait();
    return {.content_type = "text/event-stream",
            .produce = [stream](http::Sink& sink) { stream->run(sink); },
            .headers = {{"X-Accel-Buffering", "no"}},
            .ends_connection = true};
}

} // namespace busbar::rest::routes
