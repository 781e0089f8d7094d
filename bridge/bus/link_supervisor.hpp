#pragma once

#include <memory>
#include <string>

#include "bus/monitor.hpp"
#include "bus/settings.hpp"
#include "modbus/link.hpp"

namespace busbar::bus {

/// Decides when the link of a bus is opened, dropped and reconnected. Logs each new problem once.
class LinkSupervisor {
public:
    LinkSupervisor(const Settings& settings, modbus::Link& link, Monitor& monitor)
        : settings_(settings), link_(link), monitor_(monitor),
          opened_at_(link.is_open() ? link.now() : Instant()) {}

    /// Makes one attempt to open the link. If the link stays closed, `problem` says why.
    Task<> open();
    /// Aborts the link if it has failed.
    void drop_if_failed();
    void drop(const std::string& cause);
    /// Drops a used TCP connection if the other end keeps closing its connections after a reply.
    void drop_if_closing();
    /// Drops a used TCP connection at any sign that it may be dead or about to close. Call it
    /// before a write.
    void drop_if_stale();

    void on_request();
    /// Call it after each failed attempt. Repairs the settings of a serial port.
    void on_failure();
    /// Call it when a whole timeout has passed without a byte. Drops a TCP connection that may be
    /// half open. A gateway may be working through the requests to the `silent_devices`.
    void on_timeout(int silent_devices);

    /// When `connect_delay` ends.
    Instant ready_at() const { return opened_at_ + settings_.connect_delay; }
    /// Whether a connection that Busbar cannot renew may be dead, so that a read must test it.
    bool needs_proof() const;
    Closing closing() const;
    /// Whether the last request was the first on its connection, and earlier connections worked.
    bool was_first_request() const { return requests_ == 1 && monitor_.answers() > 0; }

    /// Whether an earlier request used this connection. Gateways often close such a connection.
    bool reused() const { return requests_ > 1; }
    /// Whether the last failure is too recent for another attempt to open the link.
    bool in_reconnect_delay() const { return link_.now() < reconnect_at_; }
    /// A gateway that closes idle connections still counts as connected.
    bool connected() const { return ever_opened_ && problem_.empty(); }
    const std::string& problem() const { return problem_; }

private:
    bool is_dial_in() const { return settings_.endpoint.transport == modbus::Transport::dial_in; }
    void fail(const std::string& problem);

    const Settings& settings_;
    modbus::Link& link_;
    Monitor& monitor_;
    std::string problem_;
    std::string logged_problem_;
    Instant reconnect_at_{};
    Instant last_request_{};
    Instant opened_at_;
    int early_closes_ = 0; ///< How often the other end has closed right after a reply, up to 2.
    Instant last_early_close_{};
    bool closed_when_idle_ = false;
    bool restored_settings_ = false;
    bool ever_opened_ = false;
    bool was_idle_ = false; ///< Whether the link was idle before the last request.
    int requests_ = 0;      ///< The requests on this connection, counted up to 2.
    int silent_timeouts_ = 0;
};

} // namespace busbar::bus
