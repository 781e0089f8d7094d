#pragma once

#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>

#include "model/error.hpp"
#include "support/async/task.hpp"

namespace asio {
class io_context;
}

namespace busbar::store {

/// Where the store's thread leaves the outcome of one request. Any thread may call it.
class PendingState {
public:
    explicit PendingState(asio::io_context& io) : io_(io) {}

    void settle(std::optional<Error> error);
    /// Blocks until it is settled, and throws its error.
    void check();
    /// Posts `listener` to the Asio thread once it is settled. There is room for one.
    void notify(std::function<void()> listener);
    Task<> settled();

private:
    asio::io_context& io_;
    std::mutex mutex_;
    std::condition_variable changed_;
    bool settled_ = false;
    std::optional<Error> error_;
    std::function<void()> listener_;
};

/// The answer to a request that is already queued. Take it in one of three ways, or not at all.
template <typename T>
class Pending {
public:
    struct State : PendingState {
        using PendingState::PendingState;
        T value{};
    };

    explicit Pending(std::shared_ptr<State> state) : state_(std::move(state)) {}

    /// Blocks, so on the Asio thread it is for start-up and for the handler of `then`.
    /// Throws Error.
    T get() const {
        state_->check();
        return std::move(state_->value);
    }

    /// Calls `handler` on the Asio thread, never from within this call. Handlers that were given
    /// there right after their requests are called in the order of the requests.
    void then(std::function<void(const Pending&)> handler) const {
        state_->notify([self = *this, handler = std::move(handler)] { handler(self); });
    }

    /// For `co_await`. Throws Error.
    Task<T> wait() const { return wait_for(*this); }

private:
    static Task<T> wait_for(Pending self) {
        co_await self.state_->settled();
        co_return self.get();
    }

    std::shared_ptr<State> state_;
};

} // namespace busbar::store
