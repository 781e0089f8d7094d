#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "bus/report.hpp"
#include "model/event.hpp"
#include "model/job.hpp"
#include "service/state/views.hpp"

namespace busbar::service {

/// Hears of every change. Called on the Asio thread, so it must not block, nor call a blocking
/// function of the Api.
class Observer {
public:
    virtual ~Observer() = default;

    /// The device is new, or its status or description changed.
    virtual void on_device(const DevicePtr& /*device*/) {}
    virtual void on_device_removed(const std::string& /*id*/) {}
    /// A polled group was read; or its device went offline, and every value is null.
    virtual void on_reading(const ReadingPtr& /*reading*/) {}
    /// In id order, once the event is on disk.
    virtual void on_event(const Event& /*event*/) {}
    virtual void on_job(const Job& /*job*/) {}
};

struct Caller {
    std::string name;    ///< The token's name, `local` or `mqtt`.
    std::string channel; ///< `rest`, `mqtt` or `share`.
    Access access = Access::read;
};

struct CommandRequest {
    Caller caller;
    std::string device;
    std::string command;
    Json arguments; ///< With `confirm`, where the command needs it.
    std::string idempotency_key;
    std::optional<Timestamp> expires;
    Duration waited{}; ///< How long it may have lain unseen after it reached this machine.
    /// Set by a front end that has refused it already (bad JSON, say), to have that audited.
    std::optional<Error> refusal;
};

/// Removes `expires` from what a caller sent. Throws Error (bad_argument) if it is no time.
std::optional<Timestamp> take_expiry(Json& arguments);

struct EventQuery {
    std::string device; ///< Empty: all.
    std::optional<std::int64_t> after;
    std::optional<std::int64_t> before;
    int limit = 100;
};

struct Trend {
    std::vector<std::string> points;
    std::vector<Timestamp> times;           ///< Oldest first.
    std::vector<std::vector<Value>> values; ///< For each point, one for each time.
};

/// The service's own statistics, for /metrics and /readyz.
struct Health {
    bool store_writable = true;
    std::int64_t polls = 0;
    std::int64_t failed_polls = 0;
    std::int64_t active_jobs = 0;
    std::int64_t outbox_events = 0;
    std::int64_t spooled_states = 0;
    std::int64_t dropped_states = 0;
};

/// All that a front end may ask. Any thread may call it, but for the functions marked as blocking,
/// which wait for the Asio or the store's thread. Failures are thrown as Error.
class Api {
public:
    using JobHandler = std::function<void(const Job&)>;

    virtual ~Api() = default;

    virtual const std::string& name() const = 0;

    /// In config order.
    virtual std::vector<DevicePtr> devices() const = 0;
    /// Null if there is none.
    virtual DevicePtr device(const std::string& id) const = 0;
    /// The latest reading of each polled group that has one.
    virtual std::vector<ReadingPtr> readings(const std::string& device) const = 0;
    /// The featured numbers over the last hour; empty for a fleet too large to keep them.
    virtual Trend trend(const std::string& device) const = 0;
    /// Blocking: reads the group from the device now.
    virtual ReadingPtr read_group(const std::string& device, const std::string& group) = 0;

    /// Never throws: a refusal is a failed job, and is audited too. `on_change` is called on the
    /// Asio thread with each state of the job, the finished one last. A repeated idempotency key
    /// follows the first job.
    virtual void submit(CommandRequest request, JobHandler on_change) = 0;
    /// Blocking.
    virtual Job job(const std::string& id) = 0;
    /// Blocking: asks the job to stop between steps, and returns it as it stands.
    virtual Job cancel(const std::string& id, const Caller& caller) = 0;
    /// Blocking: rows of the job's result, each as JSON text.
    virtual std::vector<std::string> rows(const std::string& job, std::int64_t offset,
                                          std::int64_t limit) = 0;

    /// Blocking: in id order; without `after`, the newest ones.
    virtual std::vector<Event> events(const EventQuery& query) = 0;

    /// Blocking.
    virtual std::vector<bus::Report> buses() = 0;
    /// Blocking: the last frames, oldest first.
    virtual std::vector<bus::TracedFrame> trace(const std::string& bus) = 0;
    virtual Health health() const = 0;
};

} // namespace busbar::service
