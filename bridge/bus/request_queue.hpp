#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <list>

#include "bus/queued_request.hpp"

namespace busbar::bus {

/// The requests that wait for a bus. The highest priority goes next, unless a lower priority has
/// been skipped too often. Within a priority, the request that is due first goes next.
class RequestQueue {
public:
    using RequestList = std::list<QueuedRequest>;

    static constexpr std::size_t capacity = 4096;

    bool empty() const { return requests_.empty(); }
    std::size_t size() const { return requests_.size(); }

    void add(QueuedRequest queued) { requests_.push_back(std::move(queued)); }
    /// Puts back a request that `take` returned, ahead of the requests with the same priority and
    /// due time.
    void put_back(RequestList taken) { requests_.splice(requests_.begin(), taken); }
    /// Removes the next request that is ready, and returns it in a list. The list is empty if no
    /// request is ready.
    RequestList take(const std::function<bool(const QueuedRequest&)>& is_ready);
    RequestList take_all(const std::function<bool(const QueuedRequest&)>& matches);
    const RequestList& requests() const { return requests_; }

private:
    static constexpr std::size_t priorities = static_cast<std::size_t>(Priority::bulk) + 1;
    using Candidates = std::array<RequestList::iterator, priorities>;

    std::size_t choose(const Candidates& candidates);

    RequestList requests_;
    std::array<int, priorities> times_skipped_{};
    int commands_in_a_row_ = 0;
};

} // namespace busbar::bus
