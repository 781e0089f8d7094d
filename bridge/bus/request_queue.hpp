#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <list>

#include "bus/queued_request.hpp"

namespace busbar::bus {

/// The requests that wait for a line, and the rule for which goes next: the most urgent priority,
/// unless a lower one has been passed over too often; within a priority, the one due first.
class Queue {
public:
    using Requests = std::list<QueuedRequest>;

    static constexpr std::size_t capacity = 4096;

    bool empty() const { return tickets_.empty(); }
    std::size_t size() const { return tickets_.size(); }

    void add(QueuedRequest ticket) { tickets_.push_back(std::move(ticket)); }
    /// Returns a ticket that `take` gave, ahead of its equals.
    void put_back(Requests taken) { tickets_.splice(tickets_.begin(), taken); }
    /// The next of the tickets that are ready, alone in a list; an empty list if none is.
    Requests take(const std::function<bool(const QueuedRequest&)>& is_ready);
    Requests take_all(const std::function<bool(const QueuedRequest&)>& matches);
    const Requests& tickets() const { return tickets_; }

private:
    static constexpr std::size_t priorities = static_cast<std::size_t>(Priority::bulk) + 1;
    using Firsts = std::array<Requests::iterator, priorities>;

    std::size_t choose(const Firsts& firsts);

    Requests tickets_;
    std::array<int, priorities> passed_over_{};
    int commands_in_a_row_ = 0;
};

} // namespace busbar::bus
