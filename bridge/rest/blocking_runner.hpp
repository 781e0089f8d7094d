#pragma once

#include <condition_variable>
#include <exception>
#include <memory>
#include <mutex>
#include <stop_token>

#include "model/error.hpp"
#include "support/async/event_loop.hpp"

namespace busbar::rest {

/// Runs the Api's coroutines on the Asio thread for HTTP's threads, which block meanwhile.
/// Any thread but the Asio thread may call `run`.
class BlockingRunner {
public:
    explicit BlockingRunner(async::EventLoop loop) : loop_(loop) {}

    /// Throws what the task throws, or Error (busy) after a timeout or after `close`.
    /// `intended_wait` is added to the timeout.
    template <typename T>
    T run(Task<T> task, Duration intended_wait = {}) {
        const auto state = std::make_shared<TaskState<T>>();
        if (!closed_.stop_requested()) {
            loop_.spawn(run_and_notify(std::move(task), state));
        }
        std::unique_lock lock(state->mutex);
        if (!state->changed.wait_for(lock, closed(), timeout + intended_wait,
                                     [&] { return state->done; })) {
            throw Error(ErrorCode::busy, closed_.stop_requested()
                                             ? "the bridge is stopping"
                                             : "the bridge did not answer in time");
        }
        if (state->failure) {
            // Moved, so that the thread that reads the exception also destroys it.
            std::rethrow_exception(std::move(state->failure));
        }
        return std::move(state->result);
    }

    async::EventLoop loop() const { return loop_; }

    /// Makes every present and future call fail.
    void close() { closed_.request_stop(); }
    std::stop_token closed() const { return closed_.get_token(); }

private:
    /// Above the service's own timeouts, and enough to read a large group from a slow bus.
    static constexpr Duration timeout = std::chrono::seconds(60);

    /// The task shares it with the HTTP thread, which may stop waiting first.
    template <typename T>
    struct TaskState {
        std::mutex mutex;
        std::condition_variable_any changed;
        bool done = false;
        T result{};
        std::exception_ptr failure;
    };

    template <typename T>
    static Task<> run_and_notify(Task<T> task, std::shared_ptr<TaskState<T>> state) {
        try {
            state->result = co_await std::move(task);
        } catch (const std::exception&) {
            state->failure = std::current_exception();
        }
        const std::scoped_lock lock(state->mutex);
        state->done = true;
        state->changed.notify_one();
    }

    async::EventLoop loop_;
    std::stop_source closed_;
};

} // namespace busbar::rest
