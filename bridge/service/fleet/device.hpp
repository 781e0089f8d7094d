#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "service/alarms/threshold_watch.hpp"
#include "service/context.hpp"
#include "service/counters/checked_reader.hpp"
#include "service/fleet/bus.hpp"
#include "service/settings.hpp"
#include "support/async/lock.hpp"

namespace busbar::service {

/// The state of one configured device, which its poller and its jobs share. The Asio thread only.
class Device {
public:
    Device(Context& context, DeviceSettings settings, std::shared_ptr<Bus> bus);

    Context& context() const { return context_; }
    async::EventLoop loop() const { return context_.loop; }
    const DeviceSettings& settings() const { return settings_; }
    const std::string& id() const { return settings_.id; }
    Bus& bus() const { return *bus_; }
    /// Stands for the part of the config that says which device is read, and how. What was noted
    /// under another origin cannot be compared with what the device says now.
    std::string origin() const;
    /// Whether the device can take these settings without being identified again.
    bool can_take(const DeviceSettings& settings) const;
    void reconfigure(DeviceSettings settings);
    /// Changes when the polled groups or their periods do.
    unsigned schedule_version() const { return schedule_version_; }
    /// Whether it has a command that can be vital, as a genset has.
    bool has_stop() const;
    const DevicePtr& view() const { return view_; }
    /// Null until a device without a configured model is identified.
    const std::shared_ptr<device::Adapter>& adapter() const { return adapter_; }
    /// The adapter's present description with the service's additions. Null without an adapter.
    std::shared_ptr<const Description> description() const;

    /// Is notified of every change in this object and its locks.
    async::Signal& changed() { return changed_; }
    async::Lock& procedure_lock() { return procedure_lock_; }
    /// Keeps plain commands in the order of their arrival.
    async::Lock& command_lock() { return command_lock_; }
    /// An interruptible download holds this lock in place of the procedure lock.
    async::Lock& download_lock() { return download_lock_; }
    /// Has a claim of each command that has given up its turn. Nothing waits for this lock.
    async::Lock& read_backs() { return read_backs_; }
    bool has_jobs() const;

    struct LongJob {
        std::string command;
        Instant ends = Instant::max(); ///< An estimate.
    };
    /// The bulk jobs that are running, by id.
    std::map<std::string, LongJob>& long_jobs() { return long_jobs_; }

    /// Whether `sync_clock` is running for it.
    bool& syncing_clock() { return syncing_clock_; }
    /// Whether `watch_settings` is running for it.
    bool& watching_settings() { return watching_settings_; }

    /// Counts what may have given the device other parameters.
    struct SnapshotTriggers {
        unsigned returns = 0; ///< It was identified again, after a silence or a counter's fall.
        unsigned writes = 0;
        unsigned shared_writes = 0; ///< By another master.

        bool operator==(const SnapshotTriggers&) const = default;
    };
    SnapshotTriggers snapshot_triggers() const { return snapshot_triggers_; }
    /// Call it before the procedure lock is released to a waiting snapshot.
    void note_settings_write();
    void note_shared_write();

    // Status.

    bool online() const { return view_->status == DeviceStatus::online; }
    /// It has passed `identify`, and no read has timed out since.
    bool responding() const { return responding_; }
    /// It last identified itself as another model.
    bool misidentified() const { return misidentified_; }
    /// Throws Error (offline or wrong_model) with the reason, unless the device is online.
    void require_online() const;

    void identified(std::shared_ptr<device::Adapter> adapter, const device::Identity& identity);
    /// Publishes the new status together with the first readings.
    void go_online(std::vector<ReadingPtr> readings);
    void go_offline(const Error& problem);
    /// Cancels its queued reads. No more are sent until it has been identified again.
    void mark_unresponsive();

    /// Has the device identified next on its bus. The request stays set until the next probe ends.
    void request_probe();
    bool probe_requested() const { return probe_requested_; }
    /// Has the device identified again while its polls go on.
    void doubt_identity();
    bool& identity_in_doubt() { return identity_in_doubt_; }

    // Values.

    /// Whether the service makes the group's readings, and the adapter does not know the group.
    bool is_added(std::size_t group) const { return group >= model_->groups.size(); }
    /// One read of a group at a time, so that its readings are published in the order of the wire.
    /// Throws Error (busy) if an earlier read has not ended by the deadline.
    Task<ReadingPtr> read(std::size_t group, device::Session& session,
                          Instant deadline = Instant::max());
    /// Does nothing unless the device is online and polls that group.
    void publish(const ReadingPtr& reading);
    void publish_unknown(std::size_t group);
    RestartWatch& restart_watch() { return reader_.restart_watch(); }
    /// Makes every polled group due.
    void request_reread();
    /// Changes with each `request_reread`.
    unsigned reread_count() const { return reread_count_; }

    // Removal, by a reload or a stop.

    /// Polls end now. A job may go on to its next safe point until `cutoff`.
    void retire(Instant cutoff);
    bool retired() const { return cutoff_ != Instant::max(); }
    Instant cutoff() const { return cutoff_; }

private:
    /// The view, with the adapter's present description.
    DeviceView described();
    bool description_changed() const;
    void update_view(DeviceView view);
    void record_status();
    /// Follows `settings_.thresholds`.
    void set_thresholds();
    /// Warns of each threshold whose point the device lacks or does not poll.
    void check_thresholds();
    ReadingPtr thresholds_reading(Timestamp time) const;

    Context& context_;
    DeviceSettings settings_;
    std::shared_ptr<Bus> bus_;
    std::shared_ptr<device::Adapter> adapter_;
    std::shared_ptr<const Description> model_; ///< The adapter's part of the view's description.
    std::shared_ptr<ReadingWriter> writer_;
    DevicePtr view_;
    CheckedReader reader_{*this};
    std::unique_ptr<ThresholdWatch> thresholds_; ///< Null if it has none.

    async::Signal changed_{context_.loop};
    async::Lock procedure_lock_{changed_};
    async::Lock command_lock_{changed_};
    async::Lock download_lock_{changed_};
    async::Lock read_backs_{changed_};
    std::map<std::string, LongJob> long_jobs_;
    std::map<std::size_t, async::Lock> group_locks_;

    bool responding_ = false;
    bool misidentified_ = false;
    bool probe_requested_ = false;
    bool identity_in_doubt_ = false;
    bool syncing_clock_ = false;
    bool watching_settings_ = false;
    SnapshotTriggers snapshot_triggers_;
    std::vector<ErrorCode> problems_; ///< The kinds since it was last online, the latest last.
    unsigned reread_count_ = 0;
    unsigned schedule_version_ = 0;
    Instant cutoff_ = Instant::max();
};

/// Whether the error says that the device did not answer, or that its bus is down.
bool is_unreachable(const Error& error);

} // namespace busbar::service
