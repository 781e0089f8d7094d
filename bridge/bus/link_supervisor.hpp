#pragma once

#include <memory>
#include <string>

#include "bus/monitor.hpp"
#include "bus/settings.hpp"
#include "modbus/link.hpp"

namespace busbar::bus {

/// Decides when a line's link is opened and when it is given up, and logs each new problem once.
class Connection {
public:
    Connection(const Settings& settings, modbus::Link& link, Monitor& monitor)
        : settings_(settings), link_(link), monitor_(monitor) {}

    /// Tries, unless a try has only just failed. If the link stays closed, `problem` says why.
    Task<> open();
    /// Aborts the link if it has failed.
    void drop_if_lost();
    void drop(const std::string& cause);
    /// Before a request that cannot be repeated: drops a TCP connection that may have died unseen.
    void drop_if_stale();

    void note_request();
    /// A whole timeout passed without a byte. Drops a TCP connection that may be half open.
    void note_silence();

    /// Whether an earlier request used this connection, so that its loss is no news.
    bool reused() const { return requests_ > 1; }
    /// The last opening failed too recently to try again.
    bool resting() const { return link_.now() < next_try_; }
    /// A gateway that closes idle connections still counts as connected.
    bool connected() const { return ever_opened_ && problem_.empty(); }
    const std::string& problem() const { return problem_; }

private:
    void fail(const std::string& problem);

    const Settings& settings_;
    modbus::Link& link_;
    Monitor& monitor_;
    std::string problem_;
    std::string logged_;
    Instant next_try_{};
    Instant last_request_{};
    bool ever_opened_ = false;
    bool was_idle_ = false; ///< When the last request went out.
    int requests_ = 0;      ///< On this connection; counts no further than it matters.
    int silences_ = 0;
};

} // namespace busbar::bus
