#include "service/jobs/job_session.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "modbus/pdu.hpp"

namespace busbar::service {
namespace {

using namespace std::chrono_literals;

constexpr Duration time_to_first_write = 10s;
/// How long a vital command lets earlier ones go first. It may depend on them, as a stop depends on
/// a change of mode.
constexpr Duration vital_wait_limit = 1s;
/// A read has stalled if it takes this much longer than its bytes take on the wire.
constexpr Duration slow_read = 2s;

Instant steady_instant(async::EventLoop loop, std::optional<Timestamp> time) {
    if (!time) {
        return Instant::max();
    }
    // A year such as 9999 would overflow the steady clock's nanoseconds.
    const std::chrono::milliseconds year = 365 * 24h;
    return loop.now() + std::clamp(*time - loop.wall_time(), -year, year);
}

bus::Priority priority_of(const CommandInfo& command) {
    if (command.bulk) {
        return bus::Priority::bulk;
    }
    return command.procedure && !command.vital ? bus::Priority::procedure : bus::Priority::command;
}

} // namespace

async::Lock& queue_for(Device& device, const CommandInfo& command) {
    return command.procedure && !command.vital ? device.procedure_lock() : device.command_lock();
}

JobSession::JobSession(Device& device, const AdmittedCommand& command,
                       const CommandRequest& request, RowWriter& rows, ProgressHandler on_progress)
    : DeviceSession(device), command_(command), rows_(rows), on_progress_(std::move(on_progress)),
      claim_(queue_for(device, *command.info)),
      // A command that only reads does no harm by being late, so it may wait for a download.
      write_deadline_(command.access == Access::read
                          ? Instant::max()
                          : device.loop().now() - request.waited + time_to_first_write),
      expires_(steady_instant(device.loop(), request.expires)) {}

void JobSession::fail_if_late_or_offline() const {
    if (now() >= expires_) {
        throw Error(ErrorCode::expired, "the command had expired when it arrived");
    }
    if (now() >= write_deadline_) {
        throw_expired("the bridge was suspended or held up");
    }
    if (device().view()->status == DeviceStatus::offline && !command_.info->vital) {
        device().require_online();
    }
}

Task<> JobSession::wait_for_turn() {
    const bool vital = command_.info->vital;
    if (vital && device().view()->status == DeviceStatus::offline) {
        device().request_probe();
    }
    const auto at_front = [this] { return claim_.holds() || stopped(); };
    const Instant overtake_at = vital ? now() + vital_wait_limit : Instant::max();
    co_await device().changed().until(at_front, std::min(overtake_at, deadline()));
    throw_if_stopped();
    if (now() >= deadline()) {
        throw_expired(claim_.holds() ? "it could not be recorded in time"
                                     : "earlier commands kept the device busy");
    }
    if (!claim_.holds()) {
        // A start that is still waiting must not follow the stop that came after it.
        claim_.overtake();
    }

    const auto status_known = [this] {
        return stopped() ||
               (device().view()->status != DeviceStatus::connecting && !device().probe_requested());
    };
    co_await device().changed().until(status_known, deadline());
    throw_if_stopped();
    device().require_online();
}

void JobSession::cancel(const std::string& caller) {
    cancelled_by_ = caller;
    device().bus().arbiter().drop_cancelled();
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
        throw Error(ErrorCode::cancelled, retired_message);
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
    if (device().misidentified() || device().adapter() != command_.adapter) {
        throw Error(ErrorCode::wrong_model, "the device is no longer the model that it was");
    }
    if (!wrote_) {
        device().require_online();
    }
}

// Until the first write there is nothing to leave half done, so it is safe to stop anywhere. After
// it, only a vital command stops the job, because a further write could undo that command.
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
    const Duration longest_read =
        bus::wire_time(device().bus().settings(), request.pdu) + slow_read;
    const bool timed = !std::exchange(began_, true) || (write && !wrote_);
    bus::Scheduling scheduling{.priority = priority_of(*command_.info),
                               .due = start,
                               .expires = timed ? deadline() : Instant::max(),
                               .cancelled = [this, write] { return must_drop(write); }};
    modbus::Reply reply = co_await send(std::move(request), std::move(scheduling));

    if (reply.outcome == modbus::Outcome::too_late) {
        throw_expired("the bus or the device was too slow");
    }
    if (reply.outcome == modbus::Outcome::not_sent) {
        throw_if_dropped(write);
    } else if (write) {
        note_write(reply);
    } else if (command_.info->procedure && modbus::device_answered(reply) &&
               write_deadline_ != Instant::max()) {
        // Time spent reading before the first write does not count towards the deadline: a restore
        // first reads hundreds of parameters.
        write_deadline_ += std::min(now() - start, longest_read);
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
