#pragma once

#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>

#include "model/error.hpp"
#include "support/async/event_loop.hpp"

namespace busbar::store {

/// How long anything waits for a read from the store.
inline constexpr Duration read_timeout = std::chrono::seconds(5);

/// Tells one waiter that an operation has succeeded or failed. Any thread may complete it.
class Completion {
public:
    explicit Completion(async::EventLoop loop) : loop_(loop) {}

    void complete(std::optional<Error> error = std::nullopt);
    /// Blocks until it is complete, and throws its error.
    void block();
    /// Posts the handler to the Asio thread once it is complete.
    void then(std::function<void()> handler);
    /// Throws its error, or Error (busy) after the timeout. The operation may still succeed then.
    Task<> wait(std::optional<Duration> timeout);

private:
    async::EventLoop loop_;
    std::mutex mutex_;
    std::condition_variable changed_;
    bool complete_ = false;
    std::optional<Error> error_;
    std::function<void()> handler_;
};

/// The result of an operation that is already queued. Take it in one of three ways, or not at all.
template <typename T>
class Pending {
public:
    struct Result : Completion {
        using Completion::Completion;
        T value{};
    };

    explicit Pending(std::shared_ptr<Result> result) : result_(std::move(result)) {}

    /// Blocks, so the Asio thread may call it only at start-up and in the handler of `then`.
    /// Throws Error.
    T get() const {
        result_->block();
        return std::move(result_->value);
    }

    /// Calls `handler` on the Asio thread, never from within this call. If each handler is given
    /// right after its operation is queued, the handlers are called in that order.
    void then(std::function<void(const Pending&)> handler) const {
        result_->then([self = *this, handler = std::move(handler)] { handler(self); });
    }

    /// For `co_await`. Throws as Completion::wait does.
    Task<T> wait(std::optional<Duration> timeout) const { return wait_for(*this, timeout); }

private:
    static Task<T> wait_for(Pending self, std::optional<Duration> timeout) {
        co_await self.result_->wait(timeout);
        co_return self.get();
    }

    std::shared_ptr<Result> result_;
};

} // namespace busbar::store
