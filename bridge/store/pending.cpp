#include "store/pending.hpp"

#include "support/async/signal.hpp"

namespace busbar::store {

void Completion::complete(std::optional<Error> error) {
    const std::lock_guard lock(mutex_);
    complete_ = true;
    error_ = std::move(error);
    if (handler_) {
        loop_.post(std::exchange(handler_, nullptr));
    }
    changed_.notify_all();
}

void Completion::block() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [this] { return complete_; });
    if (error_) {
        throw Error(*error_);
    }
}

void Completion::then(std::function<void()> handler) {
    // Tracked work keeps the loop running while only the store's thread has something to do.
    auto work = asio::prefer(loop_.executor(), asio::execution::outstanding_work_t::tracked);
    std::function<void()> tracked = [work, handler = std::move(handler)] { handler(); };

    const std::lock_guard lock(mutex_);
    if (complete_) {
        loop_.post(std::move(tracked));
    } else {
        handler_ = std::move(tracked);
    }
}

Task<> Completion::wait(std::optional<Duration> timeout) {
    const auto signal = std::make_shared<async::Signal>(loop_);
    then([signal] { signal->notify(); });
    const auto is_complete = [this] {
        const std::lock_guard lock(mutex_);
        return complete_;
    };
    const Instant deadline = timeout ? loop_.now() + *timeout : Instant::max();
    const bool in_time = co_await signal->until(is_complete, deadline);
    if (!in_time) {
        throw Error(ErrorCode::busy, "the disk does not respond");
    }
    block();
}

} // namespace busbar::store
