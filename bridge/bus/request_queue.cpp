#include "bus/request_queue.hpp"

namespace busbar::bus {

namespace {

/// A waiting priority is served after it has been skipped this many times.
constexpr int max_times_skipped = 4;
/// After this many commands in a row, other priorities are served too.
constexpr int max_commands_in_a_row = 8;
constexpr auto command = static_cast<std::size_t>(Priority::command);

} // namespace

RequestQueue::RequestList
RequestQueue::take(const std::function<bool(const QueuedRequest&)>& is_ready) {
    Candidates candidates;
    candidates.fill(requests_.end());
    for (auto queued = requests_.begin(); queued != requests_.end(); ++queued) {
        auto& first = candidates.at(static_cast<std::size_t>(queued->scheduling.priority));
        if ((first == requests_.end() || queued->scheduling.due < first->scheduling.due) &&
            is_ready(*queued)) {
            first = queued;
        }
    }
    RequestList taken;
    if (const std::size_t chosen = choose(candidates); chosen < priorities) {
        for (std::size_t priority = 0; priority < priorities; ++priority) {
            const bool skipped = priority != chosen && candidates.at(priority) != requests_.end();
            times_skipped_.at(priority) = skipped ? times_skipped_.at(priority) + 1 : 0;
        }
        commands_in_a_row_ =
            chosen == command ? std::min(commands_in_a_row_ + 1, max_commands_in_a_row) : 0;
        taken.splice(taken.end(), requests_, candidates.at(chosen));
    }
    return taken;
}

/// Returns the priority to serve, or `priorities` if no request is ready.
std::size_t RequestQueue::choose(const Candidates& candidates) {
    if (candidates[command] != requests_.end() && commands_in_a_row_ < max_commands_in_a_row) {
        return command;
    }
    std::size_t chosen = priorities;
    int longest = max_times_skipped - 1;
    for (std::size_t priority = 0; priority < priorities; ++priority) {
        if (candidates.at(priority) != requests_.end() &&
            (chosen == priorities || times_skipped_.at(priority) > longest)) {
            chosen = priority;
            longest = std::max(longest, times_skipped_.at(priority));
        }
    }
    return chosen;
}

RequestQueue::RequestList
RequestQueue::take_all(const std::function<bool(const QueuedRequest&)>& matches) {
    RequestList taken;
    for (auto next = requests_.begin(); next != requests_.end();) {
        if (const auto queued = next++; matches(*queued)) {
            taken.splice(taken.end(), requests_, queued);
        }
    }
    return taken;
}

} // namespace busbar::bus
