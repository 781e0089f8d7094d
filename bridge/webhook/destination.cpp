#include "webhook/destination.hpp"

#include "support/log.hpp"
#include "webhook/placeholders.hpp"
#include "webhook/reply_rules.hpp"

namespace busbar::webhook {
namespace {

using namespace std::chrono_literals;

constexpr Duration shortest_pause = 1s;
constexpr Duration longest_pause = 1min;
/// A request that is abandoned is sent again after the restart. So the last one gets time to end.
constexpr Duration stop_sending_after = 300ms;
constexpr Duration stop_waiting_after = 1300ms;
/// Some services block a sender for many refused requests.
constexpr int later_events_per_attempt = 10;

/// Ends `run` from any of its waits.
struct Stopped {};

Request make_request(const Settings& settings, const Json& values) {
    Request request{.body = settings.body.render(values)};
    for (const auto& [name, value] : settings.headers) {
        request.headers.emplace_back(name, value.render(values));
    }
    return request;
}

} // namespace

Destination::Destination(async::EventLoop loop, Settings settings, std::unique_ptr<Client> client,
                         const service::Api& api, store::Store& store)
    : loop_(loop), settings_(std::move(settings)), client_(std::move(client)), api_(api),
      store_(store), backoff_(shortest_pause, longest_pause) {}

void Destination::start() {
    running_ = true;
    loop_.spawn(run());
}

Task<> Destination::stop() {
    stopping_ = true;
    last_request_ = loop_.now() + stop_sending_after;
    changed_.notify();
    const auto ended = [this] { return !running_; };
    co_await changed_.until(ended, loop_.now() + stop_waiting_after);
    abandoned_ = true;
    changed_.notify();
    co_await changed_.until(ended);
}

service::DestinationStatus Destination::status() const {
    return {.id = settings_.id,
            .format = "webhook",
            .connected = problem_.empty(),
            .problem = problem_};
}

void Destination::on_event(const Event& event) {
    if (outbox_.takes(event)) {
        new_event_ = true;
        changed_.notify();
    }
}

Task<> Destination::run() {
    try {
        while (true) {
            new_event_ = false;
            const std::optional<Event> oldest = co_await next_event(finished_up_to_);
            if (oldest) {
                co_await deliver(*oldest);
            } else {
                co_await wait_for_events();
            }
        }
    } catch (const Stopped&) {
        log::debug("destination {}: stopped", settings_.id);
    } catch (const std::exception& error) {
        set_problem(std::string("stopped by an internal error: ") + error.what());
    }
    running_ = false;
    changed_.notify();
}

/// Meanwhile it tries to connect, so that a wrong host or certificate shows before an alarm does.
Task<> Destination::wait_for_events() {
    if (!problem_.empty() && !stopping_) {
        send(std::nullopt);
        const auto ended = [this] { return reply_ || stopping_; };
        co_await changed_.until(ended);
        if (!reply_) {
            throw Stopped();
        }
        set_problem(reply_->failure);
    }
    const Instant retry = problem_.empty() ? Instant::max() : loop_.now() + backoff_.next();
    co_await pause_until(retry, true);
    if (new_event_) {
        backoff_.reset();
    }
}

Task<> Destination::deliver(const Event& event) {
    const Reply reply = co_await post(event);
    if (is_accepted(reply)) {
        finish(event);
        co_return;
    }
    set_problem(problem_of(reply));
    const std::optional<int> limit = refusal_limit(reply);
    const int earlier = refusals_.event == event.id ? refusals_.count : 0;
    refusals_ = {event.id, limit ? earlier + 1 : 0};
    const bool suspect = limit && refusals_.count >= *limit;
    if (suspect && event.id < accepted_early_) {
        log::error("destination {}: giving up event {} ({} of {}): the receiver accepts other "
                   "events, and always answers HTTP {} to this one",
                   settings_.id, event.id, to_string(event.type), event.device, reply.status);
        finish(event);
        co_return;
    }
    if (suspect) {
        const bool receiver_works = co_await try_later_events(event.id);
        if (receiver_works) {
            refusals_ = {};
            backoff_.reset();
            co_return;
        }
    }
    co_await pause_until(loop_.now() + backoff_.next(), suspect);
}

/// Tries each later event once, until one is accepted.
Task<bool> Destination::try_later_events(std::int64_t after) {
    for (int tried = 0; tried < later_events_per_attempt; ++tried) {
        const std::optional<Event> later = co_await next_event(std::max(after, tried_up_to_));
        if (!later) {
            break;
        }
        const Reply reply = co_await post(*later);
        if (!is_accepted(reply) && !refusal_limit(reply)) {
            break;
        }
        tried_up_to_ = later->id;
        if (is_accepted(reply)) {
            accepted_early_ = later->id;
            store_.acknowledge_events(settings_.id, {later->id});
            co_return true;
        }
    }
    co_return false;
}

void Destination::finish(const Event& event) {
    store_.acknowledge_events(settings_.id, {event.id});
    finished_up_to_ = event.id;
    backoff_.reset();
    set_problem({});
}

/// Skips the events that the settings no longer select, and an accepted one whose removal from
/// the outbox has failed.
Task<std::optional<Event>> Destination::next_event(std::int64_t after) {
    while (true) {
        const auto pending = store_.outbox(settings_.id, after, 1);
        outbox_read_ = false;
        pending.then(lifetime_.guard([this](const auto&) {
            outbox_read_ = true;
            changed_.notify();
        }));
        const auto read = [this] { return outbox_read_; };
        co_await wait_for(read);
        std::optional<std::vector<Event>> events;
        try {
            events = pending.get();
        } catch (const Error& error) {
            set_problem(std::string("cannot read the outbox: ") + error.what());
        }
        if (!events) {
            co_await pause_until(loop_.now() + backoff_.next());
        } else if (events->empty()) {
            co_return std::nullopt;
        } else if (const Event& event = events->front();
                   outbox_.takes(event) && event.id != accepted_early_) {
            co_return event;
        } else {
            after = event.id;
            store_.acknowledge_events(settings_.id, {event.id});
        }
    }
}

Task<Reply> Destination::post(const Event& event) {
    if (loop_.now() < next_request_) {
        co_await pause_until(next_request_);
    }
    if (loop_.now() > last_request_) {
        throw Stopped();
    }
    if (settings_.max_rate) {
        const std::chrono::duration<double> spacing(1 / *settings_.max_rate);
        next_request_ = loop_.now() + std::chrono::ceil<Duration>(spacing);
    }
    const service::DevicePtr device = api_.device(event.device);
    const std::string& subject = event.is_of_bridge() ? api_.name() : event.device;
    const std::string& name = device ? device->name : subject;
    send(make_request(settings_,
                      placeholder_values(settings_.selection.shown(event), name, api_.name())));
    const auto answered = [this] { return reply_.has_value(); };
    co_await wait_for(answered);
    if (!is_accepted(*reply_)) {
        const Duration requested = requested_pause(*reply_, loop_.wall_time());
        next_request_ = std::max(next_request_, loop_.now() + requested);
    }
    co_return *reply_;
}

void Destination::send(std::optional<Request> request) {
    reply_.reset();
    client_->send(std::move(request), [this](const Reply& reply) {
        reply_ = reply;
        changed_.notify();
    });
}

/// A stop ends it at once.
Task<> Destination::pause_until(Instant end, bool ends_at_new_event) {
    const auto has_work = [this, ends_at_new_event] { return ends_at_new_event && new_event_; };
    const auto woken = [&] { return has_work() || stopping_; };
    co_await changed_.until(woken, end);
    if (stopping_ && !has_work()) {
        throw Stopped();
    }
}

/// A stop gives it time to end.
Task<> Destination::wait_for(async::Signal::Condition done) {
    const auto woken = [&] { return done() || abandoned_; };
    co_await changed_.until(woken);
    if (abandoned_) {
        throw Stopped();
    }
}

void Destination::set_problem(const std::string& problem) {
    if (std::exchange(problem_, problem) == problem) {
        return;
    }
    if (problem.empty()) {
        log::info("destination {}: connected to {}", settings_.id, settings_.shown_url());
    } else {
        log::warning("destination {}: {}", settings_.id, problem);
    }
}

} // namespace busbar::webhook
