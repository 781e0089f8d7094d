#pragma once

#include <functional>
#include <optional>
#include <string>

#include "service/fleet/sessions.hpp"
#include "service/jobs/admission.hpp"
#include "service/jobs/row_writer.hpp"

namespace busbar::service {

/// A job's access to its device, from the queue to the last exchange. It ensures that a command
/// never acts late, after it was cancelled, or on a device of another model.
class JobSession : public DeviceSession {
public:
    using ProgressHandler = std::function<void(const Progress&)>;

    /// Takes a place in the device's queue. `command` and `rows` must outlive it.
    JobSession(Device& device, const AdmittedCommand& command, const CommandRequest& request,
               RowWriter& rows, ProgressHandler on_progress);

    /// Throws Error if the command has expired, or cannot reach its device.
    void fail_if_late_or_offline() const;
    /// Returns when the command may begin, or throws Error.
    Task<> wait_for_turn();
    void cancel(const std::string& caller);
    /// The device has accepted a write.
    bool acted() const { return acted_; }

    Task<modbus::Reply> exchange(modbus::Request request) override;
    void step(std::string what, std::int64_t done, std::int64_t total) override;
    Task<> add_row(Json row) override;

private:
    bool overtaken() const { return claim_.overtaken() && !command_.info->vital; }
    bool stopped() const;
    void throw_if_stopped() const;
    bool must_drop(bool write) const;
    void throw_if_dropped(bool write) const;
    [[noreturn]] void throw_expired(const char* reason) const;
    Instant deadline() const { return std::min(write_deadline_, expires_); }
    void check_write() const;
    void note_write(const modbus::Reply& reply);
    std::optional<std::int64_t> seconds_left(std::int64_t done, std::int64_t total);

    const AdmittedCommand& command_;
    RowWriter& rows_;
    ProgressHandler on_progress_;
    async::Lock::Claim claim_;
    Instant write_deadline_; ///< The bridge's own deadline for the first write.
    Instant expires_;        ///< The caller's deadline.
    std::optional<std::string> cancelled_by_;
    bool began_ = false;
    bool wrote_ = false;
    bool acted_ = false;

    /// Where the present progress count began.
    struct Baseline {
        Instant time;
        std::int64_t done = 0;
        std::int64_t total = 0;
    } baseline_;
};

/// The queue in which the command waits for its turn.
async::Lock& queue_for(Device& device, const CommandInfo& command);

} // namespace busbar::service
