#include "service/journal.hpp"

#include <algorithm>

#include "store/store.hpp"
#include "support/log.hpp"

namespace busbar::service {
namespace {

constexpr std::size_t max_waiting = 20'000;
constexpr std::size_t max_waiting_for_refusal = 2'000;
constexpr std::size_t max_merged = 500;
constexpr Duration retry_period = std::chrono::seconds(1);

template <typename T>
void append(std::vector<T>& all, const std::vector<T>& more) {
    all.insert(all.end(), more.begin(), more.end());
}

} // namespace

Journal::Journal(asio::io_context& io, store::Store& store, StateCache& cache,
                 const std::vector<std::string>& note_keys)
    : io_(io), store_(store), cache_(cache) {
    try {
        for (const std::string& key : note_keys) {
            for (store::Note& note : store_.notes(key).get()) {
                notes_[key][note.device] = std::move(note.value);
            }
        }
    } catch (const Error& error) {
        log::warning("active alarms may be raised again: {}", error.what());
    }
}

bool Journal::record(store::Change change) {
    return add({.change = std::move(change)});
}

std::shared_ptr<Completion> Journal::commit(store::Change change, Keep keep) {
    auto first_try = std::make_shared<Completion>();
    if (add({std::move(change), keep, first_try})) {
        try_now_ = true;
        changed_.notify();
    } else {
        first_try->settle(Error(ErrorCode::busy, "too many events wait for the disk"));
    }
    return first_try;
}

const Json& Journal::note(const std::string& device, const std::string& key) const {
    static const Json none;
    const auto by_device = notes_.find(key);
    if (by_device == notes_.end()) {
        return none;
    }
    const auto found = by_device->second.find(device);
    return found == by_device->second.end() ? none : found->second;
}

Task<> Journal::flush(Instant deadline) {
    try_now_ = true;
    failing_ = false;
    changed_.notify();
    const auto over = [this] { return !writing_ || failing_; };
    co_await changed_.until(over, deadline);
    if (!waiting_.empty()) {
        log::error("{} records could not be written before the end", waiting_.size());
    }
}

bool Journal::add(Entry entry) {
    if (waiting_.size() >= (entry.keep == Keep::if_room ? max_waiting_for_refusal : max_waiting)) {
        if (!std::exchange(overflowing_, true)) {
            log::error("{} records wait for the disk, and further ones may be lost",
                       waiting_.size());
        }
        return false;
    }
    for (const store::Note& note : entry.change.notes) {
        notes_[note.key][note.device] = note.value;
    }
    waiting_.push_back(std::move(entry));
    if (!std::exchange(writing_, true)) {
        spawn(io_, write_all());
    }
    return true;
}

// One commit at a time: a second could succeed where the first failed, and overtake it.
Task<> Journal::write_all() {
    while (!waiting_.empty()) {
        const std::size_t count = failing_ ? 1 : std::min(waiting_.size(), max_merged);
        const auto pending = store_.commit(merged(count));
        try {
            const std::vector<Event> events = co_await pending.wait();
            written(count, events);
            continue;
        } catch (const Error& error) {
            refused(count, error);
        }
        const auto wanted = [this] { return try_now_ || waiting_.empty(); };
        co_await changed_.until(wanted, SteadyClock::now() + retry_period);
    }
    writing_ = false;
    overflowing_ = false;
    changed_.notify();
}

store::Change Journal::merged(std::size_t count) const {
    store::Change all;
    for (std::size_t i = 0; i < count; ++i) {
        append(all.events, waiting_[i].change.events);
        append(all.notes, waiting_[i].change.notes);
        append(all.jobs, waiting_[i].change.jobs);
    }
    return all;
}

void Journal::written(std::size_t count, const std::vector<Event>& events) {
    failing_ = false;
    for (; count > 0; --count) {
        if (const auto& first_try = waiting_.front().first_try) {
            first_try->settle();
        }
        waiting_.pop_front();
    }
    for (const Event& event : events) {
        cache_.show(event);
    }
}

void Journal::refused(std::size_t count, const Error& error) {
    failing_ = true;
    try_now_ = false;
    for (Entry& entry : waiting_) {
        if (const auto first_try = std::exchange(entry.first_try, nullptr)) {
            first_try->settle(error);
        }
    }
    if (count == 1 && error.code() != ErrorCode::busy) {
        // The fault is this change's own, so it would hold up all the others for ever.
        log::error("a record is lost: {}", error.what());
        waiting_.pop_front();
    }
    std::erase_if(waiting_, [](const Entry& entry) { return entry.keep == Keep::never; });
    changed_.notify();
}

} // namespace busbar::service
