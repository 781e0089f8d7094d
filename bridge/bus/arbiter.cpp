#include "bus/arbiter.hpp"

#include <algorithm>

#include <asio/co_spawn.hpp>
#include <asio/post.hpp>

#include "bus/transceiver.hpp"

namespace busbar::bus {

namespace {

using namespace std::chrono_literals;
using modbus::Outcome;
using modbus::Reply;

constexpr Duration time_to_stop = 2s;
constexpr const char* stopped_cause = "the bus was stopped";
constexpr const char* withdrawn_cause = "the request was withdrawn";

bool any(const QueuedRequest& /*ticket*/) {
    return true;
}

bool is_cancelled(const QueuedRequest& ticket) {
    return ticket.turn.cancelled && ticket.turn.cancelled();
}

} // namespace

/// The one coroutine that runs a line. It chooses a request only when the silence has ended, so
/// that whatever arrived meanwhile has its chance.
class Arbiter::Dispatcher {
public:
    using StopHandler = asio::async_result<asio::use_awaitable_t<>, void()>::handler_type;

    Dispatcher(asio::any_io_executor executor, Settings settings,
               std::shared_ptr<modbus::Link> link)
        : executor_(std::move(executor)), settings_(std::move(settings)),
          line_(settings_, std::move(link)) {}

    const Settings& settings() const { return settings_; }
    bool hears_echo() const { return line_.hears_echo(); }
    std::vector<TracedFrame> trace() { return line_.monitor().trace(link().now()); }

    Report report() {
        Report report = line_.monitor().report(link().now());
        report.id = settings_.id;
        report.url = to_string(settings_.endpoint);
        report.connected = line_.connection().connected() && !stopping_;
        report.problem = line_.connection().problem();
        report.queued = std::ssize(queue_.tickets());
        return report;
    }

    void submit(QueuedRequest ticket) {
        const std::size_t size = ticket.request.pdu.size();
        if (stopping_) {
            refuse(ticket, Outcome::not_sent, stopped_cause);
        } else if (queue_.size() >= Queue::capacity) {
            refuse(ticket, Outcome::not_sent, "too many requests wait for the bus");
        } else if (size == 0 || size > modbus::max_pdu_size) {
            refuse(ticket, Outcome::not_sent, "the request does not fit a Modbus frame");
        } else if (ticket.unit == 0 && settings_.endpoint.framing != modbus::Framing::mbap) {
            refuse(ticket, Outcome::not_sent, "unit 0 would address every unit on the line");
        } else {
            queue_.add(std::move(ticket));
            link().wake();
        }
    }

    void drop_cancelled() {
        refuse_all(queue_.take_all(is_cancelled), Outcome::not_sent, withdrawn_cause);
    }

    void stop() {
        stopping_ = true;
        refuse_all(queue_.take_all(any), Outcome::not_sent, stopped_cause);
        line_.cut_off(link().now() + time_to_stop);
        if (!link().is_open()) {
            link().abort();
        }
        link().wake();
    }

    void when_stopped(StopHandler handler) {
        if (stopped_) {
            asio::post(executor_, std::move(handler));
        } else {
            stop_handlers_.push_back(std::move(handler));
        }
    }

    Task<> run() {
        while (!stopping_) {
            line_.clear();
            const Instant now = link().now();
            refuse_all(
                queue_.take_all([now](const QueuedRequest& t) { return t.turn.expires < now; }),
                Outcome::too_late, "the line was not free in time");
            drop_cancelled();
            if (!queue_.empty() && !link().is_open()) {
                co_await connect();
            } else if (Queue::Requests next = take_next(now); !next.empty()) {
                co_await serve(std::move(next));
            } else {
                co_await link().wait(next_look(now));
            }
        }
        link().close();
        stopped_ = true;
        for (StopHandler& handler : std::exchange(stop_handlers_, {})) {
            when_stopped(std::move(handler));
        }
    }

private:
    modbus::Link& link() const { return line_.link(); }

    Task<> connect() {
        if (!line_.connection().resting()) {
            co_await line_.connection().open();
        }
        if (!link().is_open()) {
            refuse_all(queue_.take_all(any), Outcome::not_sent, line_.connection().problem());
        }
    }

    Queue::Requests take_next(Instant now) {
        if (queue_.empty() || now >= line_.free_at()) {
            jammed_at_.reset();
            return queue_.take(
                [&](const QueuedRequest& t) { return line_.unit_free_at(t) <= now; });
        }
        if (!jammed_at_) {
            jammed_at_ = line_.free_at() + settings_.timeout +
                         frame_time(settings_.endpoint, modbus::max_pdu_size);
        } else if (line_.free_at() > *jammed_at_) {
            jammed_at_.reset();
            line_.monitor().count(Fault::noise);
            refuse_all(queue_.take_all(any), Outcome::not_sent,
                       "the line never falls silent; look for another master, a faulty unit or "
                       "missing bias resistors");
        }
        return {};
    }

    /// When a waiting request can next be sent, or expires.
    Instant next_look(Instant now) const {
        // The end of a silence must be seen even if no request is ready, or it would pass for a
        // jam.
        Instant next = jammed_at_ ? line_.free_at() : Instant::max();
        for (const QueuedRequest& ticket : queue_.tickets()) {
            const Instant sendable = std::max(line_.free_at(), line_.unit_free_at(ticket));
            next = std::min({next, sendable, std::max(ticket.turn.expires, now + 1ms)});
        }
        return next;
    }

    Task<> serve(Queue::Requests taken) {
        QueuedRequest& ticket = taken.front();
        if (!ticket.request.repeatable && !link_is_fit()) {
            queue_.put_back(std::move(taken));
            co_return;
        }
        Receiver::Answer answer = co_await line_.try_once(ticket, queue_);
        if (answer.fault == Fault::none) {
            const Outcome outcome = answer.reply.empty() ? Outcome::sent : Outcome::answered;
            // At once, so that the caller's next request is in the queue for the next choice.
            ticket.resume(Reply{outcome, std::move(answer.reply)});
        } else if (deserves_retry(ticket, answer.fault)) {
            queue_.put_back(std::move(taken));
        } else {
            refuse(ticket, Outcome::no_answer, {});
        }
    }

    /// A request that has one try only must not spend it on a dead connection, or amid stray bytes.
    bool link_is_fit() {
        const Instant last_heard = link().inbox().last_heard;
        line_.connection().drop_if_stale();
        return link().is_open() && (link().inbox().last_heard == last_heard ||
                                    settings_.endpoint.framing == modbus::Framing::mbap);
    }

    bool deserves_retry(QueuedRequest& ticket, Fault fault) {
        if (!ticket.request.repeatable || !ticket.request.expects_reply || stopping_) {
            return false;
        }
        if (fault == Fault::link && line_.connection().reused()) {
            ticket.forgiven = 1;
        }
        return ticket.tries - ticket.forgiven <= (ticket.turn.probe ? 0 : settings_.retries);
    }

    /// A request that has gone out once may have acted, whatever keeps it from going out again.
    void refuse(QueuedRequest& ticket, Outcome outcome, const std::string& cause) {
        Reply reply = ticket.tries > 0 ? Reply{Outcome::no_answer, {}, ticket.failure}
                                       : Reply{outcome, {}, cause};
        asio::post(executor_, [resume = std::move(ticket.resume),
                               reply = std::move(reply)]() mutable { resume(std::move(reply)); });
    }

    void refuse_all(Queue::Requests tickets, Outcome outcome, std::string_view cause) {
        for (QueuedRequest& ticket : tickets) {
            refuse(ticket, outcome, std::string(cause));
        }
    }

    asio::any_io_executor executor_;
    Settings settings_;
    Transceiver line_;
    Queue queue_;
    std::optional<Instant> jammed_at_; ///< Bytes that keep the line busy beyond this are no frame.
    bool stopping_ = false;
    bool stopped_ = false;
    std::vector<StopHandler> stop_handlers_;
};

Arbiter::Arbiter(const asio::any_io_executor& executor, Settings settings)
    : Arbiter(executor, std::move(settings), nullptr) {}

Arbiter::Arbiter(const asio::any_io_executor& executor, Settings settings,
                 std::shared_ptr<modbus::Link> link) {
    if (!link) {
        link = modbus::make_link(executor, settings.endpoint);
    }
    dispatcher_ = std::make_shared<Dispatcher>(executor, std::move(settings), std::move(link));
    asio::co_spawn(executor, dispatcher_->run(),
                   [alive = dispatcher_](const std::exception_ptr& failure) {
                       if (failure) {
                           std::rethrow_exception(failure);
                       }
                   });
}

Arbiter::~Arbiter() {
    dispatcher_->stop();
}

Task<Reply> Arbiter::exchange(std::uint8_t unit, modbus::Request request, Scheduling turn) {
    return asio::async_initiate<const asio::use_awaitable_t<>&, void(Reply)>(
        [dispatcher = dispatcher_, unit](QueuedRequest::Resume resume, modbus::Request asked,
                                         Scheduling when) {
            dispatcher->submit({unit, std::move(asked), std::move(when), std::move(resume)});
        },
        asio::use_awaitable, std::move(request), std::move(turn));
}

void Arbiter::drop_cancelled() {
    dispatcher_->drop_cancelled();
}

Task<> Arbiter::stop() {
    dispatcher_->stop();
    return asio::async_initiate<const asio::use_awaitable_t<>&, void()>(
        [dispatcher = dispatcher_](Dispatcher::StopHandler handler) {
            dispatcher->when_stopped(std::move(handler));
        },
        asio::use_awaitable);
}

const Settings& Arbiter::settings() const {
    return dispatcher_->settings();
}

Report Arbiter::report() const {
    return dispatcher_->report();
}

bool Arbiter::hears_echo() const {
    return dispatcher_->hears_echo();
}

std::vector<TracedFrame> Arbiter::trace() const {
    return dispatcher_->trace();
}

Duration wire_time(const Settings& settings, const modbus::Pdu& request) {
    const modbus::Endpoint& endpoint = settings.endpoint;
    constexpr std::size_t usual_id_size = 10;
    return frame_time(endpoint, request.size()) + endpoint.silence() +
           frame_time(endpoint, modbus::reply_size(request).value_or(usual_id_size)) +
           std::max(endpoint.silence(), settings.gap);
}

} // namespace busbar::bus
