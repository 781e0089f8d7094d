#include "service/journal.hpp"

#include <algorithm>

#include "support/log.hpp"

namespace busbar::service {
namespace {

constexpr std::size_t max_waiting = 20'000;
constexpr std::size_t max_waiting_for_refusal = 2'000;
constexpr std::size_t max_merged = 500;
constexpr Duration retry_period = std::chrono::seconds(1);
/// A locked database must not keep a device's alarms away for long.
constexpr Duration note_timeout = std::chrono::seconds(1);

template <typename T>
void append(std::vector<T>& all, const std::vector<T>& more) {
    all.insert(all.end(), more.begin(), more.end());
}

} // namespace

Journal::Journal(async::EventLoop loop, store::Store& store, StateCache& cache,
                 const std::vector<std::string>& note_keys)
    : loop_(loop), store_(store), cache_(cache) {
    for (const std::string& key : note_keys) {
        notes_.try_emplace(key);
    }
    try {
        for (const std::string& key : note_keys) {
            for (store::Note& note : store_.notes(key).get()) {
                notes_[key][note.device] = std::move(note.value);
            }
        }
    } catch (const Error& error) {
        log::warning("the new entries of device logs may be missed: {}", error.what());
    }
}

bool Journal::record(store::Change change) {
    return add({.change = std::move(change)});
}

std::shared_ptr<store::Completion> Journal::commit(store::Change change,
                                                   OnWriteFailure on_failure) {
    auto first_attempt = std::make_shared<store::Completion>(loop_);
    if (add({std::move(change), on_failure, first_attempt})) {
        retry_now_ = true;
        changed_.notify();
    } else {
        first_attempt->complete(Error(ErrorCode::busy, "too many events wait for the disk"));
    }
    return first_attempt;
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

Task<Json> Journal::read_note(std::string device, std::string key) {
    if (const store::Note* waiting = waiting_note(device, key)) {
        co_return waiting->value;
    }
    const auto pending = store_.note(std::move(device), std::move(key));
    co_return co_await pending.wait(note_timeout);
}

void Journal::update_note(store::Note note) {
    const bool must_follow = waiting_note(note.device, note.key) != nullptr;
    store::Change change;
    change.notes.push_back(std::move(note));
    if (must_follow) {
        add({std::move(change), OnWriteFailure::drop});
    } else {
        store_.commit(std::move(change));
    }
}

const store::Note* Journal::waiting_note(const std::string& device, const std::string& key) const {
    const store::Note* latest = nullptr;
    for (const QueuedChange& entry : waiting_) {
        for (const store::Note& note : entry.change.notes) {
            latest = note.device == device && note.key == key ? &note : latest;
        }
    }
    return latest;
}

Task<> Journal::flush(Instant deadline) {
    retry_now_ = true;
    failing_ = false;
    changed_.notify();
    const auto over = [this] { return !writing_ || failing_; };
    co_await changed_.until(over, deadline);
    if (!waiting_.empty()) {
        log::error("{} records could not be written before the end", waiting_.size());
    }
}

bool Journal::add(QueuedChange entry) {
    if (waiting_.size() >= (entry.on_failure == OnWriteFailure::retry_if_room
                                ? max_waiting_for_refusal
                                : max_waiting)) {
        if (!std::exchange(overflowing_, true)) {
            log::error("{} records wait for the disk, and further ones may be lost",
                       waiting_.size());
        }
        return false;
    }
    for (const store::Note& note : entry.change.notes) {
        if (const auto kept = notes_.find(note.key); kept != notes_.end()) {
            kept->second[note.device] = note.value;
        }
    }
    entry.change.expendable = entry.on_failure != OnWriteFailure::retry;
    for (Event& event : entry.change.events) {
        event.refusal = entry.on_failure == OnWriteFailure::retry_if_room;
    }
    entry.number = ++added_;
    waiting_.push_back(std::move(entry));
    if (!std::exchange(writing_, true)) {
        loop_.spawn(write_all());
    }
    return true;
}

// One commit at a time: a second could succeed where the first failed, and break the order.
// There is no timeout, since a commit that was given up on could still be written.
Task<> Journal::write_all() {
    while (!waiting_.empty()) {
        const std::size_t count = failing_ ? 1 : std::min(waiting_.size(), max_merged);
        const auto pending = store_.commit(merged(count));
        try {
            const std::vector<Event> events = co_await pending.wait(std::nullopt);
            on_written(count, events);
            continue;
        } catch (const Error& error) {
            on_write_failed(count, error);
        }
        const auto retry_due = [this] { return retry_now_ || waiting_.empty(); };
        co_await changed_.until(retry_due, loop_.now() + retry_period);
    }
    writing_ = false;
    overflowing_ = false;
    changed_.notify();
}

store::Change Journal::merged(std::size_t count) const {
    store::Change all{.expendable = true};
    for (std::size_t i = 0; i < count; ++i) {
        append(all.events, waiting_[i].change.events);
        append(all.notes, waiting_[i].change.notes);
        append(all.jobs, waiting_[i].change.jobs);
        append(all.snapshots, waiting_[i].change.snapshots);
        all.expendable = all.expendable && waiting_[i].change.expendable;
    }
    return all;
}

void Journal::on_written(std::size_t count, const std::vector<Event>& events) {
    failing_ = false;
    for (; count > 0; --count) {
        if (const auto& first_attempt = waiting_.front().first_attempt) {
            first_attempt->complete();
        }
        waiting_.pop_front();
    }
    for (const Event& event : events) {
        cache_.publish(event);
    }
}

void Journal::on_write_failed(std::size_t count, const Error& error) {
    failing_ = true;
    const bool was_expendable = waiting_.front().change.expendable;
    for (QueuedChange& entry : waiting_) {
        if (const auto first_attempt = std::exchange(entry.first_attempt, nullptr)) {
            first_attempt->complete(error);
        }
    }
    if (count == 1 && error.code() != ErrorCode::busy) {
        // The change itself is at fault, so retrying it would block all the others for ever.
        log::error("a record is lost: {}", error.what());
        waiting_.pop_front();
    }
    std::erase_if(waiting_, [](const QueuedChange& entry) {
        return entry.on_failure == OnWriteFailure::drop;
    });
    // The disk's last space may still take the other changes, so refusals must not hold them up.
    // If the others fail too, the order is restored.
    const auto is_needed = [](const QueuedChange& entry) { return !entry.change.expendable; };
    retry_now_ = was_expendable && std::ranges::any_of(waiting_, is_needed);
    if (retry_now_) {
        std::ranges::stable_partition(waiting_, is_needed);
    } else {
        std::ranges::sort(waiting_, {}, &QueuedChange::number);
    }
    changed_.notify();
}

} // namespace busbar::service
