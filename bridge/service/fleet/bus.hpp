#pragma once

#include "bus/arbiter.hpp"
#include "service/polling/poll_schedule.hpp"

namespace asio {
class io_context;
}

namespace busbar::service {

/// A bus, and whether it keeps up with its polls. The Asio thread only.
class Bus {
public:
    Bus(asio::io_context& io, bus::Settings settings);

    bus::Arbiter& arbiter() { return arbiter_; }
    const bus::Settings& settings() const { return arbiter_.settings(); }
    bus::Report report() const;

    /// A poll with this period has ended, `delay` after it was due.
    void count_poll(Duration period, Duration delay, Instant now);

private:
    bus::Arbiter arbiter_;
    OverloadDetector overload_;
};

} // namespace busbar::service
