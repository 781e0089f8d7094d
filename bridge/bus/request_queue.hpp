#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <list>
#include <optional>

#include "bus/queued_request.hpp"

namespace busbar::bus {

/// The requests that wait for a bus. The highest priority goes next, unless a lower priority has
/// been skipped too often. Within a priority, the request that is due first goes next.
class RequestQueue {
public:
    using RequestList = std::list<QueuedRequest>;

    /// The priority that a request has now, which may be lower than its own. None if it is not
    /// ready.
    using PresentPriority = std::function<std::optional<Priority>(const QueuedRequest&)>;

    static constexpr std::size_t capacity = 4096;

    bool empty() const { return requests_.empty(); }
    std::size_t size() const { return requests_.size(); }

    void add(QueuedRequest queued) { requests_.push_back(std::move(queued)); }
    /// Puts back a request that `take` returned, ahead of the requests with the same priority and
    /// due time.
    void put_back(RequestList taken) { requests_.splice(requests_.begin(), taken); }
    /// Removes the next request that is ready, and returns it in a list. The list is empty if no
    /// request is ready.
    RequestList take(const PresentPriority& present_priority);
    /// The last turn brings the priorities from `uncertain` down no closer to their own turn.
    void uncount_turn();
    RequestList take_all(const std::function<bool(const QueuedRequest&)>& matches);
    const RequestList& requests() const { return requests_; }

private:
    static constexpr std::size_t priorities = static_cast<std::size_t>(Priority::bulk) + 1;
    using Candidates = std::array<RequestList::iterator, priorities>;

    std::size_t choose(const Candidates& candidates);

    RequestList requests_;
    std::array<int, priorities> times_skipped_{};
    int urgent_in_a_row_ = 0;
};

} // namespace busbar::bus
