#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "model/error.hpp"
#include "model/time.hpp"
#include "support/async/task.hpp"

namespace asio {
class io_context;
}

/// How the service's coroutines start and wait. The Asio thread only, but for `hand_over`.
namespace busbar::service {

/// Runs the task by itself. An exception that escapes it is logged.
void spawn(asio::io_context& io, Task<> task);
/// Has the Asio thread do the work.
void hand_over(asio::io_context& io, std::function<void()> work);
Task<> sleep_for(Duration duration);

/// The exception being handled, as an Error.
Error current_error();

/// A condition variable for coroutines. Those that wait on it may outlive it only to be destroyed,
/// as happens when the io_context goes after a stop that ran out of time.
class Signal {
public:
    using Condition = std::function<bool()>;

    Signal() = default;
    Signal(const Signal&) = delete;
    Signal& operator=(const Signal&) = delete;
    ~Signal();

    /// Waits until the condition holds or the deadline passes, and tells whether it holds.
    Task<bool> until(Condition holds, Instant deadline = Instant::max());
    void notify();

private:
    class Waiter;
    std::vector<Waiter*> waiters_;
};

/// The outcome of a request to the store, for a coroutine that will not wait for ever.
class Completion {
public:
    /// Only the first call counts.
    void settle(std::optional<Error> error = std::nullopt);
    /// Throws the request's error, or Error (busy) when patience runs out.
    Task<> wait(Duration patience);

private:
    Signal signal_;
    bool settled_ = false;
    std::optional<Error> error_;
};

} // namespace busbar::service
