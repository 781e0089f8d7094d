#pragma once

#include <functional>

#include "store/pending.hpp"
#include "support/async/lock.hpp"

namespace busbar::service {

/// Passes the callers' reads to the store one at a time. However many callers wait, a command's
/// audit record is then behind one read at most. The Asio thread only.
class StoreReader {
public:
    explicit StoreReader(async::EventLoop loop) : loop_(loop), released_(loop) {}

    /// `query` asks the store, and returns a store::Pending. Throws Error (busy) if too many
    /// callers wait, or after a timeout.
    template <typename Query>
    auto read(Query query) -> Task<decltype(query().get())> {
        if (lock_.queued() >= max_waiting) {
            throw Error(ErrorCode::busy, "too many reads wait for the database");
        }
        const async::Lock::Claim claim(lock_);
        const bool holds = co_await claim.wait(loop_.now() + store::read_timeout);
        if (!holds) {
            throw Error(ErrorCode::busy, "earlier reads keep the database busy");
        }
        const auto pending = query();
        co_return co_await pending.wait(store::read_timeout);
    }

private:
    /// Half of HTTP's connections, so that waiting readers leave room for commands.
    static constexpr std::size_t max_waiting = 256;

    async::EventLoop loop_;
    async::Signal released_;
    async::Lock lock_{released_};
};

} // namespace busbar::service
