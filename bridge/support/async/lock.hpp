#pragma once

#include <cstddef>
#include <vector>

#include "support/async/signal.hpp"

namespace busbar::async {

/// A first-come, first-served lock for coroutines. They wait on the given signal, so they can
/// also give up for reasons of their own. The Asio thread only.
class Lock {
public:
    /// A place in the lock's queue, for as long as it lives. The first claim holds the lock.
    class Claim {
    public:
        explicit Claim(Lock& lock);
        Claim(const Claim&) = delete;
        Claim& operator=(const Claim&) = delete;
        ~Claim();

        bool holds() const { return lock_->queue_.front() == this; }
        /// Returns whether it came to hold the lock by the deadline.
        Task<bool> wait(Instant deadline = Instant::max()) const;

        /// Marks every earlier claim as overtaken: this claim's owner goes on without the lock.
        void overtake();
        bool overtaken() const { return overtaken_; }

    private:
        friend Lock;
        Lock* lock_; ///< Null once the lock is destroyed.
        bool overtaken_ = false;
    };

    explicit Lock(Signal& signal) : signal_(signal) {}
    Lock(const Lock&) = delete;
    Lock& operator=(const Lock&) = delete;
    ~Lock();

    std::size_t queued() const { return queue_.size(); }

private:
    Signal& signal_;
    std::vector<Claim*> queue_;
};

} // namespace busbar::async
