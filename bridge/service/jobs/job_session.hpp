#pragma once

#include <functional>
#include <optional>
#include <string>

#include "service/fleet/sessions.hpp"
#include "service/jobs/admission.hpp"
#include "service/jobs/row_writer.hpp"

namespace busbar::service {

/// A job's way to its unit, from the queue to its last exchange. Here it is settled that a command
/// never acts late, nor after it was cancelled, nor on a unit of another model.
class JobSession : public DeviceSession {
public:
    using ProgressHandler = std::function<void(const Progress&)>;

    /// Takes its place in the device's queue. `order` and `rows` must outlive it.
    JobSession(Device& device, const AdmittedCommand& order, const CommandRequest& request,
               RowWriter& rows, ProgressHandler on_progress);

    /// Throws Error if it would be pointless to wait.
    void fail_if_unreachable() const;
    /// Returns when the command may begin, or throws Error.
    Task<> wait_for_turn();
    void cancel(const std::string& caller);
    /// The unit has taken a write.
    bool acted() const { return acted_; }

    Task<modbus::Reply> exchange(modbus::Request request) override;
    void step(std::string what, std::int64_t done, std::int64_t total) override;
    Task<> add_row(Json row) override;

private:
    bool overtaken() const { return place_.overtaken() && !order_.command->vital; }
    bool stopped() const;
    void throw_if_stopped() const;
    bool must_drop(bool write) const;
    void throw_if_dropped(bool write) const;
    [[noreturn]] void throw_expired(const char* reason) const;
    Instant deadline() const { return std::min(limit_, expires_); }
    void check_write() const;
    void note_write(const modbus::Reply& reply);
    std::optional<std::int64_t> seconds_left(std::int64_t done, std::int64_t total);

    const AdmittedCommand& order_;
    RowWriter& rows_;
    ProgressHandler on_progress_;
    Lock::Place place_;
    Instant limit_;   ///< The bridge's own deadline for the first write.
    Instant expires_; ///< The caller's.
    std::optional<std::string> cancelled_by_;
    bool began_ = false;
    bool wrote_ = false;
    bool acted_ = false;

    /// Where the present count began.
    struct Baseline {
        Instant time;
        std::int64_t done = 0;
        std::int64_t total = 0;
    } baseline_;
};

/// The queue in which the command waits for its turn.
Lock& queue_for(Device& device, const CommandInfo& command);

} // namespace busbar::service
