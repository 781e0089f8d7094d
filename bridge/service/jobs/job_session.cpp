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

/// How long a download waits for a device that has stopped answering.
constexpr Duration longest_dropout = 1min;

bus::Priority priority_of(const AdmittedCommand& command) {
    if (command.vital) {
        return bus::Priority::vital;
    }
    if (command.info->bulk) {
        return bus::Priority::bulk;
    }
    return command.info->procedure ? bus::Priority::procedure : bus::Priority::command;
}

bool takes_procedure_lock(const AdmittedCommand& command) {
    return command.info->procedure && !command.vital;
}

} // namespace

async::Lock& queue_for(Device& device, const AdmittedCommand& command) {
    if (command.info->interruptible) {
        return device.download_lock();
    }
    return takes_procedure_lock(command) ? device.procedure_lock() : device.command_lock();
}

JobSession::JobSession(Device& device, std::string job, const AdmittedCommand& command,
                       const CommandRequest& request, RowWriter& rows, ProgressHandler on_progress)
    : DeviceSession(device), job_(std::move(job)), command_(command), rows_(rows),
      on_progress_(std::move(on_progress)),
      // A command that changes nothing does no harm by being late.
      write_deadline_(command.changes_device
                          ? device.loop().now() - request.age + time_to_first_write
                          : Instant::max()),
      expires_(request.time_left ? device.loop().now() + *request.time_left : Instant::max()),
      expiry_time_(request.expires) {
    if (!command.info->interruptible) {
        claim_.emplace(queue_for(device, command));
    } else if (download_claim_.emplace(device.download_lock()).holds()) {
        claim_.emplace(device.procedure_lock());
    }
}

JobSession::~JobSession() {
    if (device().long_jobs().erase(job_) > 0) {
        device().changed().notify();
    }
}

void JobSession::fail_if_late_or_offline() {
    if (expiry_time_) {
        ClockWatch& clock = device().context().clock;
        if (command_.changes_device && !command_.vital) {
            clock.require_trust(ErrorCode::expired, "'expires'");
        }
        // A year such as 9999 would overflow the steady clock's nanoseconds.
        const std::chrono::milliseconds year = 365 * 24h;
        const auto left = std::clamp(*expiry_time_ - device().loop().wall_time(), -year, year);
        expires_ = std::min(expires_, now() + left);
    }
    if (now() >= expires_) {
        throw Error(ErrorCode::expired, "the command had expired when it arrived");
    }
    if (now() >= write_deadline_) {
        throw_expired("the connection to the bridge, or the bridge itself, had stalled");
    }
    if (device().view()->status == DeviceStatus::offline && !command_.vital) {
        device().require_online();
    }
}

Task<> JobSession::wait_for_turn() {
    if (!device().online() &&
        (command_.vital || device().view()->status == DeviceStatus::connecting)) {
        device().request_probe();
    }
    co_await wait_for_earlier_jobs();
    if (command_.info->bulk) {
        device().long_jobs()[job_] = {.command = command_.info->name};
    }
    if (download_claim_) {
        claim_.reset();
    }
    const auto status_known = [this] {
        return stopped() || (command_.vital && device().responding()) ||
               (device().view()->status != DeviceStatus::connecting && !device().probe_requested());
    };
    co_await device().changed().until(status_known, deadline());
    throw_if_stopped();
    require_reachable();
}

Task<> JobSession::wait_for_earlier_jobs() {
    const auto may_go_on = [this] { return has_turn() || stopped(); };
    if (!claim_) {
        const auto first_download = [this] { return download_claim_->holds() || stopped(); };
        co_await device().changed().until(first_download, deadline());
        claim_.emplace(device().procedure_lock());
    }
    for (Instant check_at = arrived_ + vital_wait_limit; !may_go_on() && now() < deadline();
         check_at += vital_wait_limit) {
        co_await device().changed().until(may_go_on, std::min(check_at, deadline()));
        if (command_.vital) {
            break;
        }
        fail_if_behind_long_job();
    }
    throw_if_stopped();
    if (now() >= deadline()) {
        throw_expired(has_turn() ? "it could not be recorded in time"
                                 : "earlier commands kept the device busy");
    }
    if (!claim_->holds()) {
        // A start that is still waiting must not follow the stop that came after it.
        claim_->overtake();
    }
}

bool JobSession::has_turn() const {
    const bool would_disturb =
        takes_procedure_lock(command_) && command_.changes_device && !device().long_jobs().empty();
    return claim_->holds() && !would_disturb;
}

void JobSession::fail_if_behind_long_job() const {
    for (const auto& [id, job] : device().long_jobs()) {
        if (takes_procedure_lock(command_) && command_.changes_device && job.ends > deadline()) {
            throw Error(ErrorCode::busy,
                        fmt::format("{} is running on {} as the job {}; wait until that job ends, "
                                    "or cancel it",
                                    job.command, device().id(), id));
        }
    }
}

/// A stop does not wait for the first readings of a device that has identified itself.
void JobSession::require_reachable() const {
    if (!command_.vital || !device().responding()) {
        device().require_online();
    }
}

void JobSession::cancel(const std::string& caller) {
    cancelled_by_ = caller;
    device().bus().arbiter().drop_cancelled();
    device().changed().notify();
}

bool JobSession::stopped() const {
    return cancelled_by_ || device().retired() || overtaken() ||
           device().settings().access < command_.access;
}

void JobSession::throw_if_stopped() const {
    if (cancelled_by_) {
        throw Error(ErrorCode::cancelled, "it was cancelled by " + *cancelled_by_);
    }
    if (device().retired()) {
        throw Error(ErrorCode::cancelled, retired_message);
    }
    if (overtaken()) {
        throw Error(ErrorCode::cancelled, "a later command that may not wait has overtaken it");
    }
    if (stopped()) {
        throw Error(ErrorCode::cancelled, "a reload has lowered the access of the device");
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
        require_reachable();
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
    const bool harmless = request.repeatable && !command_.changes_device;
    if (harmless && began_ && !command_.info->rows.empty()) {
        return exchange_through_dropout(std::move(request));
    }
    return exchange_once(std::move(request));
}

Task<modbus::Reply> JobSession::exchange_through_dropout(modbus::Request request) {
    const Instant give_up_at = now() + longest_dropout;
    const auto is_back = [this] {
        return stopped() || (device().online() && device().responding());
    };
    while (true) {
        modbus::Request copy = request;
        modbus::Reply reply = co_await exchange_once(std::move(copy));
        if (modbus::device_answered(reply) || now() >= give_up_at) {
            co_return reply;
        }
        co_await pause(500ms);
        const bool back = co_await device().changed().until(is_back, give_up_at);
        throw_if_stopped();
        if (!back) {
            co_return reply;
        }
    }
}

Task<modbus::Reply> JobSession::exchange_once(modbus::Request request) {
    const bool write = !modbus::only_reads(request.pdu.at(0));
    throw_if_dropped(write);
    if (write) {
        check_write();
    }
    const Instant start = now();
    const Duration longest_read =
        bus::wire_time(device().bus().settings(), request.pdu) + slow_read;
    const bool timed = !std::exchange(began_, true) || (write && !wrote_);
    bus::Scheduling scheduling{.priority = priority_of(command_),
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
    const std::optional<std::int64_t> seconds = seconds_left(done, total);
    if (command_.info->bulk && seconds) {
        device().long_jobs()[job_].ends = now() + std::chrono::seconds(*seconds);
    }
    on_progress_({std::move(what), done, total, seconds});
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

// A procedure may write again after a read-back.
void JobSession::give_up_turn() {
    if (!command_.info->procedure) {
        claim_.emplace(device().read_backs());
    }
}

Task<> JobSession::add_row(Json row) {
    return rows_.add(std::move(row));
}

} // namespace busbar::service
