#include "store/pending.hpp"

#include <asio/io_context.hpp>
#include <asio/post.hpp>
#include <asio/use_awaitable.hpp>

namespace busbar::store {

void PendingState::settle(std::optional<Error> error) {
    const std::lock_guard lock(mutex_);
    settled_ = true;
    error_ = std::move(error);
    if (listener_) {
        asio::post(io_, std::exchange(listener_, nullptr));
    }
    changed_.notify_all();
}

void PendingState::check() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [this] { return settled_; });
    if (error_) {
        throw Error(*error_);
    }
}

void PendingState::notify(std::function<void()> listener) {
    // The work keeps `run` from returning while the store's thread has the only thing to do.
    auto work = asio::prefer(io_.get_executor(), asio::execution::outstanding_work_t::tracked);
    std::function<void()> tracked = [work, listener = std::move(listener)] { listener(); };

    const std::lock_guard lock(mutex_);
    if (settled_) {
        asio::post(io_, std::move(tracked));
    } else {
        listener_ = std::move(tracked);
    }
}

Task<> PendingState::settled() {
    auto start = [this](auto resume) {
        auto copyable = std::make_shared<decltype(resume)>(std::move(resume));
        notify([copyable] { (*copyable)(); });
    };
    return asio::async_initiate<const asio::use_awaitable_t<>&, void()>(start, asio::use_awaitable);
}

} // namespace busbar::store
