#pragma once

#include <cstddef>
#include <vector>

#include "support/async/signal.hpp"

namespace busbar::service {

/// Is held by the first in its queue. Those behind wait on the signal, so that they can give up
/// for reasons of their own. The Asio thread only.
class Lock {
public:
    /// Stands in the queue for as long as it lives.
    class Place {
    public:
        explicit Place(Lock& lock);
        Place(const Place&) = delete;
        Place& operator=(const Place&) = delete;
        ~Place();

        bool holds() const { return lock_->queue_.front() == this; }
        /// Tells whether it came to hold the lock by the deadline.
        Task<bool> wait(Instant deadline = Instant::max()) const;

        /// Tells all who stand before it that it waits no longer.
        void overtake();
        bool overtaken() const { return overtaken_; }

    private:
        friend Lock;
        Lock* lock_; ///< Null once the lock is gone.
        bool overtaken_ = false;
    };

    explicit Lock(Signal& signal) : signal_(signal) {}
    Lock(const Lock&) = delete;
    Lock& operator=(const Lock&) = delete;
    ~Lock();

    std::size_t queued() const { return queue_.size(); }

private:
    Signal& signal_;
    std::vector<Place*> queue_;
};

} // namespace busbar::service
