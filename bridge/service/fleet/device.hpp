#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "service/context.hpp"
#include "service/fleet/bus.hpp"
#include "service/settings.hpp"
#include "support/async/lock.hpp"

namespace busbar::service {

/// What is known of one configured device, for its poller and its jobs, which share it.
/// The Asio thread only.
class Device {
public:
    Device(Context& context, DeviceSettings settings, std::shared_ptr<Bus> line);

    Context& context() const { return context_; }
    const DeviceSettings& settings() const { return settings_; }
    const std::string& id() const { return settings_.id; }
    Bus& line() const { return *line_; }
    const DevicePtr& view() const { return view_; }
    /// Null until a device without a configured model is identified.
    const std::shared_ptr<device::Adapter>& adapter() const { return adapter_; }

    /// Is notified of every change here, and in the locks.
    Signal& changed() { return changed_; }
    Lock& procedure_lock() { return procedure_lock_; }
    /// Keeps plain commands in the order of their arrival.
    Lock& command_lock() { return command_lock_; }

    // Its state.

    bool online() const { return view_->status == DeviceStatus::online; }
    /// It has passed `identify`, and no read has gone unanswered since.
    bool responding() const { return responding_; }
    /// The last time that it said what it is, it was something else.
    bool misidentified() const { return misidentified_; }
    /// Throws Error (offline or wrong_model) with the reason, unless it is online.
    void require_online() const;

    void identified(std::shared_ptr<device::Adapter> adapter, const device::Identity& identity);
    /// Shows the new status together with the first readings.
    void go_online(const std::vector<ReadingPtr>& readings);
    void go_offline(const Error& problem);
    /// Takes its reads off the line until it has been identified again.
    void mark_unresponsive();

    /// Cuts the back-off short. The wish stands until that probe is over.
    void want_probe();
    bool probe_wanted() const { return probe_wanted_; }

    // Its values.

    /// One read of a group at a time, so that its readings are published in the order of the wire.
    /// Throws Error (busy) if the one before has not ended by `patience`.
    Task<ReadingPtr> read(std::size_t group, device::Session& session,
                          Instant patience = Instant::max());
    /// Does nothing unless the device is online and polls that group.
    void publish(const ReadingPtr& reading);
    void publish_unknown(std::size_t group);
    /// Makes every polled group due.
    void want_reread();
    /// Changes with each `want_reread`.
    unsigned reread_count() const { return reread_count_; }

    // Its end, at a reload or a stop.

    /// Polls end now; a job may go on to its next safe point until `cutoff`.
    void retire(Instant cutoff);
    bool retired() const { return cutoff_ != Instant::max(); }
    Instant cutoff() const { return cutoff_; }

private:
    /// The view, with the adapter's present description.
    DeviceView described();
    void show(DeviceView view);
    void record_status();

    Context& context_;
    DeviceSettings settings_;
    std::shared_ptr<Bus> line_;
    std::shared_ptr<device::Adapter> adapter_;
    std::shared_ptr<ReadingWriter> writer_;
    DevicePtr view_;

    Signal changed_;
    Lock procedure_lock_{changed_};
    Lock command_lock_{changed_};
    std::map<std::size_t, Lock> group_locks_;

    bool responding_ = false;
    bool misidentified_ = false;
    bool probe_wanted_ = false;
    std::vector<ErrorCode> problems_; ///< The kinds since it was last online, the latest last.
    unsigned reread_count_ = 0;
    Instant cutoff_ = Instant::max();
};

/// Whether the error says that the unit was not heard.
bool is_silence(const Error& error);

} // namespace busbar::service
