#include "service/jobs/job_run.hpp"

#include <algorithm>

#include "service/jobs/audit.hpp"
#include "support/log.hpp"

namespace busbar::service {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t max_queued_for_device = 64;
constexpr std::size_t max_active = 1024;
constexpr std::size_t max_followers = 64;
constexpr std::size_t max_key_size = 255;
constexpr Duration progress_period = 250ms;
constexpr Duration effect_patience = 1s;

void check_room(const Lock& queue, std::size_t active, bool vital) {
    // A flood of other commands must leave room for a vital one.
    const std::size_t factor = vital ? 2 : 1;
    if (queue.queued() >= factor * max_queued_for_device || active >= factor * max_active) {
        throw Error(ErrorCode::busy, "too many commands are waiting");
    }
}

/// Keys are each caller's own: another's "1" must not swallow a stop.
std::string scoped_key(const CommandRequest& request) {
    if (request.idempotency_key.empty() || request.refusal) {
        return {};
    }
    if (request.idempotency_key.size() > max_key_size) {
        throw Error(ErrorCode::bad_argument,
                    fmt::format("an idempotency key may have {} bytes at most", max_key_size));
    }
    return Json(Json::Array{request.caller.channel, request.caller.name, request.idempotency_key})
        .dump();
}

/// The polled group with the point that shows the command's effect.
std::optional<std::size_t> showing_group(const AdmittedCommand& order, const DeviceView& device) {
    std::string name = order.command->shown_by;
    for (const auto& [key, value] : order.arguments.members()) {
        if (const auto at = name.find('{' + key + '}'); at != std::string::npos) {
            name.replace(at, key.size() + 2, value.is_text() ? value.text() : value.dump());
        }
    }
    for (const PolledGroup& polled : device.polled) {
        const auto& points = device.description->groups[polled.group].points;
        if (std::ranges::find(points, name, &PointInfo::name) != points.end()) {
            return polled.group;
        }
    }
    return std::nullopt;
}

} // namespace

Duration disk_patience(bool vital) {
    return vital ? 2s : 10s;
}

void tell(const Api::JobHandler& handler, const Job& job) {
    try {
        if (handler) {
            handler(job);
        }
    } catch (const std::exception& error) {
        log::error("internal error in a front end: {}", error.what());
    }
}

JobRun::JobRun(Context& context, CommandRequest request, std::shared_ptr<Device> device,
               std::size_t active)
    : context_(context), request_(std::move(request)), device_(std::move(device)),
      record_{.job = new_job(request_.device, request_.command),
              .fingerprint = fingerprint(request_),
              .context = audit_context(
                  request_.caller,
                  shown_arguments(request_, device_ ? device_->adapter().get() : nullptr))},
      rows_(context.store, record_.job.id) {
    try {
        record_.key = scoped_key(request_);
        order_ = admit(request_, device_.get());
        record_.job.access = order_.access;
        record_.job.rows_member = order_.command->rows;
        check_room(queue_for(*device_, *order_.command), active, vital());
        session_.emplace(*device_, order_, request_, rows_,
                         [this](const Progress& progress) { on_progress(progress); });
        admitted_ = true;
    } catch (const std::exception&) {
        refusal_ = current_error();
        request_.arguments = Json();
    }
}

void JobRun::refuse(const Error& error) {
    refusal_ = error;
}

bool JobRun::follow(Api::JobHandler handler) {
    if (followers_.size() >= max_followers) {
        return false;
    }
    followers_.push_back(std::move(handler));
    return true;
}

void JobRun::cancel(const std::string& caller) {
    if (session_) {
        session_->cancel(caller);
    }
}

Task<bool> JobRun::run() {
    Job outcome = record_.job;
    if (refusal_) {
        // Only a request that could have acted uses up its key.
        record_.key.clear();
        session_.reset();
        fail(outcome, *refusal_);
        co_return co_await finish(std::move(outcome));
    }
    try {
        session_->fail_if_unreachable();
        announce();
        co_await audit();
        co_await session_->wait_for_turn();
        outcome.result = co_await execute();
        outcome.status = JobStatus::done;
    } catch (const std::exception&) {
        fail(outcome, explained(current_error()));
        outcome.progress = record_.job.progress;
    }
    session_.reset();
    if (record_.job.status == JobStatus::running) {
        co_await store_rows(outcome);
        co_await show_effect(outcome.status == JobStatus::done);
    }
    co_return co_await finish(std::move(outcome));
}

Task<> JobRun::audit() {
    const auto written =
        context_.journal.commit(audit_change(record_), vital() ? Keep::until_written : Keep::never);
    try {
        co_await written->wait(disk_patience(vital()));
    } catch (const Error& error) {
        if (!vital()) {
            record_.key.clear();
            throw Error(ErrorCode::busy,
                        fmt::format("the command cannot be audited: {}", error.what()));
        }
        log::warning("{}: {} runs before its audit record is on disk: {}", job().device,
                     job().command, error.what());
    }
    audited_ = true;
}

Task<Json> JobRun::execute() {
    // Identification may have changed what the device offers while the job was waiting.
    if (device_->adapter() != order_.adapter ||
        device_->adapter()->description() != order_.description) {
        order_ = admit(request_, device_.get());
    }
    record_.job.status = JobStatus::running;
    announce();
    return order_.adapter->execute(*session_, order_.command->name, order_.arguments);
}

Error JobRun::explained(const Error& error) const {
    if (session_->acted() && !order_.command->procedure && is_silence(error)) {
        return {ErrorCode::outcome_unknown,
                fmt::format("the unit took the command, and then fell silent: {}", error.what())};
    }
    std::string message = error.what();
    if (const auto& progress = record_.job.progress) {
        const std::string count =
            progress->total > 0 ? fmt::format(", {} of {}", progress->done, progress->total) : "";
        message += fmt::format(" (at the step: {}{})", progress->step, count);
    }
    const bool cut_off = device_->retired() && error.code() == ErrorCode::offline;
    return {cut_off ? ErrorCode::cancelled : error.code(), message};
}

Task<> JobRun::store_rows(Job& outcome) {
    if (outcome.rows_member.empty()) {
        co_return;
    }
    try {
        // An adapter may return a few rows instead of adding them.
        if (const Json returned = outcome.result[outcome.rows_member]; returned.is_array()) {
            outcome.result.erase(outcome.rows_member);
            for (const Json& row : returned.items()) {
                co_await rows_.add(row);
            }
        }
        co_await rows_.finish();
    } catch (const Error& error) {
        fail(outcome, error);
    }
    outcome.rows = rows_.written();
}

// The group that shows the effect is read before the job ends, so its caller finds the new state.
Task<> JobRun::show_effect(bool done) {
    if (order_.access == Access::read) {
        co_return;
    }
    if (const auto group = showing_group(order_, *device_->view()); group && done) {
        const Instant now = SteadyClock::now();
        ReadSession session(*device_, bus::Priority::procedure, now);
        try {
            const ReadingPtr reading =
                co_await device_->read(*group, session, now + effect_patience);
            device_->publish(reading);
        } catch (const Error& error) {
            log::debug("{}: the new state is left to the polls: {}", job().device, error.what());
        }
    }
    device_->want_reread();
}

Task<bool> JobRun::finish(Job outcome) {
    if (outcome.progress) {
        outcome.progress->seconds_left.reset();
    }
    store::JobRecord record = record_;
    record.job = outcome;
    const auto written = context_.journal.commit(audit_change(std::move(record)),
                                                 audited_ ? Keep::until_written : Keep::if_room);
    bool on_disk = false;
    try {
        co_await written->wait(disk_patience(vital()));
        on_disk = true;
    } catch (const Error& error) {
        log::debug("job {}: {}", outcome.id, error.what());
    }
    if (audited_ && order_.access != Access::read) {
        log::info("{}: {} by {} over {}: {}{}{}", outcome.device, outcome.command,
                  request_.caller.name, request_.caller.channel, to_string(outcome.status),
                  outcome.error ? ": " : "", outcome.error ? outcome.error->what() : "");
    }
    record_.job = co_await with_rows(context_.store, std::move(outcome));
    announce();
    co_return on_disk;
}

void JobRun::on_progress(const Progress& progress) {
    const bool first = !record_.job.progress;
    record_.job.progress = progress;
    record_.job.rows = rows_.written();
    if (first || SteadyClock::now() - last_announced_ >= progress_period) {
        announce();
    }
}

void JobRun::announce() {
    last_announced_ = SteadyClock::now();
    context_.cache.show(job());
    for (const Api::JobHandler& follower : followers_) {
        tell(follower, job());
    }
}

} // namespace busbar::service
