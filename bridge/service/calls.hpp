#pragma once

#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>

#include "support/async/signal.hpp"

namespace busbar::service {

/// Lets other threads call into the Asio thread and wait for the result. Any thread may call it.
class Calls {
public:
    explicit Calls(asio::io_context& io) : io_(io) {}

    /// Throws what `work` throws, or Error (busy) once it is closed. The caller may be gone before
    /// `work` runs, so that must not refer to the caller's variables.
    template <typename Work>
    auto call(Work work) {
        using Result = decltype(work());
        return await<Result>([work = std::move(work)] { return ready<Result>(work()); });
    }

    /// Likewise for work that waits. `start` lives until its task ends.
    template <typename Result>
    Result await(std::function<Task<Result>()> start) {
        const auto result = std::make_shared<std::optional<Result>>();
        run([start = std::move(start), result] { return keep(start(), result); });
        return std::move(**result);
    }

    /// Sends every caller away, now and in future.
    void close();

private:
    struct Call {
        std::function<Task<>()> start;
        bool done = false;
        std::optional<Error> error;
    };

    template <typename Result>
    static Task<Result> ready(Result result) {
        co_return result;
    }

    template <typename Result>
    static Task<> keep(Task<Result> task, std::shared_ptr<std::optional<Result>> result) {
        *result = co_await std::move(task);
    }

    void run(std::function<Task<>()> start);
    Task<> serve(std::shared_ptr<Call> call);

    asio::io_context& io_;
    std::mutex mutex_;
    std::condition_variable changed_;
    bool closed_ = false;
};

} // namespace busbar::service
