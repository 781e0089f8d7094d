#include <condition_variable>
#include <mutex>
#include <stop_token>

#include <fmt/core.h>

#include "rest/http/problem.hpp"
#include "rest/routes/long_request.hpp"
#include "rest/routes/routes.hpp"
#include "support/text.hpp"

namespace busbar::rest::routes {
namespace {

constexpr std::size_t max_key_length = 200;

/// Passes a job's states from the Asio thread to the HTTP thread, which may stop waiting first.
class JobWaiter {
public:
    void update(const Job& job) {
        const std::scoped_lock lock(mutex_);
        latest_ = job;
        changed_.notify_one();
    }

    /// Returns the finished job, or the latest state of the job after `wait`.
    Job await(Duration wait, const std::stop_token& stop) {
        const Instant deadline = SteadyClock::now() + wait;
        std::unique_lock lock(mutex_);
        if (!changed_.wait(lock, stop, [this] { return latest_.has_value(); })) {
            throw Error(ErrorCode::outcome_unknown,
                        "the bridge is stopping; its events will show whether the command ran");
        }
        changed_.wait_until(lock, stop, deadline, [this] { return latest_->finished(); });
        return *latest_;
    }

private:
    std::mutex mutex_;
    std::condition_variable_any changed_;
    std::optional<Job> latest_;
};

Job submit(const RouteContext& context, service::CommandRequest command, Duration wait) {
    const auto waiter = std::make_shared<JobWaiter>();
    context.api.submit(std::move(command), [waiter](const Job& job) { waiter->update(job); });
    return waiter->await(wait, context.runner.closed());
}

Job audit_refusal(const RouteContext& context, service::CommandRequest refused) {
    return submit(context, std::move(refused), time_to_wait(context.request, {}));
}

std::string idempotency_key(const HttpRequest& request) {
    std::string_view key = request.header("idempotency-key");
    if (key.size() >= 2 && key.starts_with('"') && key.ends_with('"')) {
        key = key.substr(1, key.size() - 2);
    }
    if (request.headers.contains("idempotency-key") &&
        (key.empty() || key.size() > max_key_length)) {
        throw Error(ErrorCode::malformed,
                    fmt::format("Idempotency-Key takes 1 to {} characters", max_key_length));
    }
    return std::string(key);
}

HttpResponse command_response(const Job& job) {
    if (job.finished() && job.status != JobStatus::done) {
        return problem(job.error.value_or(Error(ErrorCode::cancelled, "the job was cancelled")),
                       &job);
    }
    HttpResponse response = json_response(to_json(job));
    if (!job.finished()) {
        response.status = 202;
        response.headers.emplace_back("Location", "/api/v1/jobs/" + job.id);
    }
    return response;
}

} // namespace

HttpResponse run_command(const RouteContext& context) {
    service::CommandRequest command{.caller = *context.caller,
                                    .device = context.path_parameters.at(0),
                                    .command = context.path_parameters.at(1)};
    try {
        command.arguments = read_arguments(context.request);
        command.expires = service::take_expiry(command.arguments);
        command.idempotency_key = idempotency_key(context.request);
    } catch (const Error& refusal) {
        command.refusal = refusal;
        const Job audited = audit_refusal(context, std::move(command));
        return problem(refusal, &audited);
    }
    command.age = context.request.peer->age();
    const Preferences preferences = parse_preferences(context.request.header("prefer"));
    const Duration wait = time_to_wait(context.request, preferences);
    const Job job = submit(context, std::move(command), wait);
    HttpResponse response = command_response(job);
    add_applied_preferences(response, preferences, wait, job.finished());
    return response;
}

void audit_anonymous_command(const RouteContext& context, const Error& refusal) {
    const service::DevicePtr device = context.api.device(context.path_parameters.at(0));
    const std::string& command = context.path_parameters.at(1);
    if (device && text::is_id(command)) {
        audit_refusal(context, {.caller = {"anonymous", "rest", Access::read},
                                .device = device->id,
                                .command = command,
                                .refusal = refusal});
    }
}

} // namespace busbar::rest::routes
