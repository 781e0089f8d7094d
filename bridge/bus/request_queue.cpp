#include "bus/request_queue.hpp"

namespace busbar::bus {

namespace {

/// How many exchanges of others a waiting priority lets pass.
constexpr int patience = 4;
/// More commands than this in a row are a flood, and have to let others in.
constexpr int flood = 8;
constexpr auto command = static_cast<std::size_t>(Priority::command);

} // namespace

Queue::Requests Queue::take(const std::function<bool(const QueuedRequest&)>& is_ready) {
    Firsts firsts;
    firsts.fill(tickets_.end());
    for (auto ticket = tickets_.begin(); ticket != tickets_.end(); ++ticket) {
        auto& first = firsts.at(static_cast<std::size_t>(ticket->turn.priority));
        if ((first == tickets_.end() || ticket->turn.due < first->turn.due) && is_ready(*ticket)) {
            first = ticket;
        }
    }
    Requests taken;
    if (const std::size_t chosen = choose(firsts); chosen < priorities) {
        for (std::size_t priority = 0; priority < priorities; ++priority) {
            const bool passed = priority != chosen && firsts.at(priority) != tickets_.end();
            passed_over_.at(priority) = passed ? passed_over_.at(priority) + 1 : 0;
        }
        commands_in_a_row_ = chosen == command ? std::min(commands_in_a_row_ + 1, flood) : 0;
        taken.splice(taken.end(), tickets_, firsts.at(chosen));
    }
    return taken;
}

/// `priorities` if nothing is ready.
std::size_t Queue::choose(const Firsts& firsts) {
    if (firsts[command] != tickets_.end() && commands_in_a_row_ < flood) {
        return command;
    }
    std::size_t chosen = priorities;
    int longest = patience - 1;
    for (std::size_t priority = 0; priority < priorities; ++priority) {
        if (firsts.at(priority) != tickets_.end() &&
            (chosen == priorities || passed_over_.at(priority) > longest)) {
            chosen = priority;
            longest = std::max(longest, passed_over_.at(priority));
        }
    }
    return chosen;
}

Queue::Requests Queue::take_all(const std::function<bool(const QueuedRequest&)>& matches) {
    Requests taken;
    for (auto next = tickets_.begin(); next != tickets_.end();) {
        if (const auto ticket = next++; matches(*ticket)) {
            taken.splice(taken.end(), tickets_, ticket);
        }
    }
    return taken;
}

} // namespace busbar::bus
