#pragma once

#include <functional>

#include "support/async/task.hpp"
#include "support/chrono.hpp"

namespace asio {
class io_context;
}

/// How code on the Asio thread starts work and waits.
namespace busbar::async {

class Clock;

/// An io_context and the clock that its timers follow. It is a handle, and cheap to copy.
/// Any thread may call `post`; the rest is for the Asio thread.
class EventLoop {
public:
    /// Follows the system's clocks.
    explicit EventLoop(asio::io_context& io);
    /// The clock must outlive the io_context.
    EventLoop(asio::io_context& io, Clock& clock) : io_(&io), clock_(&clock) {}

    asio::io_context& io() const { return *io_; }
    asio::any_io_executor executor() const;
    Clock& clock() const { return *clock_; }

    Instant now() const;
    Timestamp wall_time() const;

    /// Runs the function on the Asio thread, never from within this call.
    void post(std::function<void()> function) const;
    /// Runs the task in the background. An exception that escapes it is logged.
    void spawn(Task<> task) const;
    Task<> sleep(Duration duration) const;
    /// Runs the loop on this thread until the task ends, and throws what the task throws.
    void run(Task<> task) const;

private:
    asio::io_context* io_;
    Clock* clock_;
};

} // namespace busbar::async
