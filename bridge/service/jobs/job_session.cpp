#include "service/jobs/job_session.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "modbus/pdu.hpp"

namespace busbar::service {
namespace {

using namespace std::chrono_literals;

constexpr Duration time_to_first_write = 10s;
/// How long a vital command lets earlier ones go first. It may need them, as a stop needs a mode.
constexpr Duration vital_patience = 1s;
/// A read that takes this much more than its bytes do has stalled.
constexpr Duration slow_read = 2s;

Instant steady_instant(std::optional<Timestamp> time) {
    if (!time) {
        return Instant::max();
    }
    // A year such as 9999 would overflow the steady clock's nanoseconds.
    const std::chrono::milliseconds year = 365 * 24h;
    return SteadyClock::now() + std::clamp(*time - timestamp_now(), -year, year);
}

bus::Priority priority_of(const CommandInfo& command) {
    if (command.bulk) {
        return bus::Priority::bulk;
    }
    return command.procedure && !command.vital ? bus::Priority::procedure : bus::Priority::command;
}

} // namespace

Lock& queue_for(Device& device, const CommandInfo& command) {
    return command.procedure && !command.vital ? device.procedure_lock() : device.command_lock();
}

JobSession::JobSession(Device& device, const AdmittedCommand& order, const CommandRequest& request,
                       RowWriter& rows, ProgressHandler on_progress)
    : DeviceSession(device), order_(order), rows_(rows), on_progress_(std::move(on_progress)),
      place_(queue_for(device, *order.command)),
      // What only reads does no harm by being late, and may wait for a long download.
      limit_(order.access == Access::read
                 ? Instant::max()
                 : SteadyClock::now() - request.waited + time_to_first_write),
      expires_(steady_instant(request.expires)) {}

void JobSession::fail_if_unreachable() const {
    if (now() >= expires_) {
        throw Error(ErrorCode::expired, "the command had expired when it arrived");
    }
    if (now() >= limit_) {
        throw_expired("the bridge was suspended or held up");
    }
    if (device().view()->status == DeviceStatus::offline && !order_.command->vital) {
        device().require_online();
    }
}

Task<> JobSession::wait_for_turn() {
    Device& unit = device();
    const bool vital = order_.command->vital;
    if (vital && unit.view()->status == DeviceStatus::offline) {
        unit.want_probe();
    }
    const auto first = [this] { return place_.holds() || stopped(); };
    const Instant patience = vital ? now() + vital_patience : Instant::max();
    co_await unit.changed().until(first, std::min(patience, deadline()));
    throw_if_stopped();
    if (now() >= deadline()) {
        throw_expired(place_.holds() ? "it could not be recorded in time"
                                     : "earlier commands kept the device busy");
    }
    if (!place_.holds()) {
        // A start that is still waiting must not follow the stop that came after it.
        place_.overtake();
    }

    const auto known = [this, &unit] {
        return stopped() ||
               (unit.view()->status != DeviceStatus::connecting && !unit.probe_wanted());
    };
    co_await unit.changed().until(known, deadline());
    throw_if_stopped();
    unit.require_online();
}

void JobSession::cancel(const std::string& caller) {
    cancelled_by_ = caller;
    if (!wrote_) {
        device().line().arbiter().withdraw(this);
    }
    device().changed().notify();
}

bool JobSession::stopped() const {
    return cancelled_by_ || device().retired() || overtaken();
}

void JobSession::throw_if_stopped() const {
    if (cancelled_by_) {
        throw Error(ErrorCode::cancelled, "it was cancelled by " + *cancelled_by_);
    }
    if (device().retired()) {
        throw Error(ErrorCode::cancelled, retirement);
    }
    if (stopped()) {
        throw Error(ErrorCode::cancelled, "a later command that may not wait has overtaken it");
    }
}

void JobSession::throw_expired(const char* reason) const {
    throw Error(ErrorCode::expired,
                fmt::format("the command was not sent, as it would have been late: {}", reason));
}

void JobSession::check_write() const {
    if (device().misidentified() || device().adapter() != order_.adapter) {
        throw Error(ErrorCode::wrong_model, "the unit is no longer the model that it was");
    }
    if (!wrote_) {
        device().require_online();
    }
}

// Until the first write there is nothing to leave half done, so it is safe to stop anywhere. After
// it only a vital command is reason enough: no further write may undo that.
bool JobSession::must_drop(bool write) const {
    return wrote_ ? write && overtaken() : stopped();
}

void JobSession::throw_if_dropped(bool write) const {
    if (must_drop(write) && wrote_) {
        throw Error(ErrorCode::outcome_unknown,
                    "it had written once when a later command that may not wait overtook it");
    }
    if (must_drop(write)) {
        throw_if_stopped();
    }
}

Task<modbus::Reply> JobSession::exchange(modbus::Request request) {
    const bool write = !modbus::only_reads(request.pdu.at(0));
    throw_if_dropped(write);
    if (write) {
        check_write();
    }
    const Instant start = now();
    const Duration fair_time = bus::wire_time(device().line().settings(), request.pdu) + slow_read;
    const bool timed = !std::exchange(began_, true) || (write && !wrote_);
    bus::Scheduling turn{.priority = priority_of(*order_.command),
                         .due = start,
                         .expires = timed ? deadline() : Instant::max(),
                         .owner = this};
    turn.abandoned = [this, write] { return must_drop(write); };
    modbus::Reply reply = co_await send(std::move(request), std::move(turn));

    if (reply.outcome == modbus::Outcome::too_late) {
        throw_expired("the line or the unit was too slow");
    }
    if (reply.outcome == modbus::Outcome::not_sent) {
        throw_if_dropped(write);
    } else if (write) {
        note_write(reply);
    } else if (order_.command->procedure && modbus::unit_answered(reply) &&
               limit_ != Instant::max()) {
        // A restore first reads hundreds of parameters, which is work and no delay.
        limit_ += std::min(now() - start, fair_time);
    }
    co_return reply;
}

void JobSession::note_write(const modbus::Reply& reply) {
    const auto exception = modbus::exception_of(reply.pdu);
    wrote_ = wrote_ || exception != modbus::exception::busy;
    acted_ = acted_ || reply.outcome == modbus::Outcome::sent ||
             (reply.outcome == modbus::Outcome::answered && !exception);
}

void JobSession::step(std::string what, std::int64_t done, std::int64_t total) {
    on_progress_({std::move(what), done, total, seconds_left(done, total)});
    throw_if_stopped();
}

std::optional<std::int64_t> JobSession::seconds_left(std::int64_t done, std::int64_t total) {
    if (total != baseline_.total || done < baseline_.done) {
        baseline_ = {now(), done, total};
    }
    if (done == baseline_.done || done > total) {
        return std::nullopt;
    }
    const Duration each = (now() - baseline_.time) / (done - baseline_.done);
    return std::chrono::ceil<std::chrono::seconds>(each * (total - done)).count();
}

Task<> JobSession::add_row(Json row) {
    return rows_.add(std::move(row));
}

} // namespace busbar::service
