#pragma once

#include <map>

#include "queries/query.hpp"
#include "support/async/rate.hpp"
#include "support/async/signal.hpp"

namespace busbar::queries {

/// Runs the queries of one front end, within each caller's access and rate. A request that comes
/// too early waits for its turn, so a caller that awaits each answer is only slowed down.
/// The Asio thread only.
class Dispatcher {
public:
    /// A request whose turn is further away than `longest_wait` is refused.
    Dispatcher(async::EventLoop loop, async::Rate rate, Duration longest_wait)
        : loop_(loop), rate_(rate), longest_wait_(longest_wait) {}

    /// Throws Error. The query is one of `find_query`.
    Task<Answer> answer(const Query& query, Request request);
    /// Counts further requests for the caller, such as for a large answer.
    void charge(const service::Caller& caller, std::size_t requests);
    /// The requests that wait for their turn, or for a scan, fail.
    void close();

private:
    async::Rate& rate_of(const service::Caller& caller);

    async::EventLoop loop_;
    const async::Rate rate_; ///< Each caller gets a copy.
    Duration longest_wait_;
    std::map<std::string, async::Rate> callers_;
    std::stop_source closed_;
    async::Signal closing_{loop_};
};

} // namespace busbar::queries
