#include "rest/blocking_runner.hpp"

#include "model/error.hpp"

namespace busbar::rest {
namespace {

/// Above the service's own timeouts, and enough to read a large group from a slow bus.
constexpr Duration task_timeout = std::chrono::seconds(60);

} // namespace

void BlockingRunner::close() {
    const std::lock_guard guard(mutex_);
    closed_ = true;
    for (TaskState* state : awaited_) {
        state->changed.notify_one();
    }
}

void BlockingRunner::run_and_wait(Task<> task) {
    const auto state = std::make_shared<TaskState>();
    std::unique_lock lock(mutex_);
    if (!closed_) {
        loop_.spawn(run_and_notify(std::move(task), state));
    }
    awaited_.push_back(state.get());
    state->changed.wait_for(lock, task_timeout, [&] { return state->done || closed_; });
    std::erase(awaited_, state.get());
    if (!state->done) {
        throw Error(ErrorCode::busy,
                    closed_ ? "the bridge is stopping" : "the bridge did not answer in time");
    }
    if (state->failure) {
        std::rethrow_exception(state->failure);
    }
}

Task<> BlockingRunner::run_and_notify(Task<> task, std::shared_ptr<TaskState> state) {
    try {
        co_await std::move(task);
    } catch (const std::exception&) {
        state->failure = std::current_exception();
    }
    const std::lock_guard guard(mutex_);
    state->done = true;
    state->changed.notify_one();
}

} // namespace busbar::rest
