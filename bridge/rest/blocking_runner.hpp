#pragma once

#include <condition_variable>
#include <exception>
#include <memory>
#include <mutex>
#include <vector>

#include "support/async/event_loop.hpp"

namespace busbar::rest {

/// Runs the Api's coroutines on the Asio thread for HTTP's threads, which block meanwhile.
/// Any thread but the Asio thread may call `run`.
class BlockingRunner {
public:
    explicit BlockingRunner(async::EventLoop loop) : loop_(loop) {}

    /// Throws what the task throws, or Error (busy) after a timeout or after `close`.
    template <typename T>
    T run(Task<T> task) {
        const auto result = std::make_shared<T>();
        run_and_wait(store_result(std::move(task), result));
        return std::move(*result);
    }

    /// Makes every present and future call fail.
    void close();

private:
    struct TaskState {
        /// Each task has its own, so that a result wakes one thread and not hundreds.
        std::condition_variable changed;
        bool done = false;
        std::exception_ptr failure;
    };

    template <typename T>
    static Task<> store_result(Task<T> task, std::shared_ptr<T> result) {
        *result = co_await std::move(task);
    }

    void run_and_wait(Task<> task);
    Task<> run_and_notify(Task<> task, std::shared_ptr<TaskState> state);

    async::EventLoop loop_;
    std::mutex mutex_;
    std::vector<TaskState*> awaited_;
    bool closed_ = false;
};

} // namespace busbar::rest
