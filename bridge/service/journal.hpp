#pragma once

#include <deque>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "service/state/state_cache.hpp"
#include "store/store.hpp"
#include "support/async/signal.hpp"

namespace busbar::service {

/// What happens to a change that cannot be written.
enum class OnWriteFailure {
    retry,
    /// It tells of a refusal, which anyone can cause. So it may fill only a tenth of the queue.
    retry_if_room,
    drop, ///< It announces an action that will then not happen.
};

/// Writes events, with the notes and job records that belong to them, in the order of the calls.
/// It publishes each event once that is on disk. While writes fail, the changes wait in a bounded
/// queue. The Asio thread only.
class Journal {
public:
    /// Loads every device's notes under `note_keys`.
    Journal(async::EventLoop loop, store::Store& store, StateCache& cache,
            const std::vector<std::string>& note_keys);

    /// Drops the change, notes included, and returns false if the queue is full.
    bool record(store::Change change);
    /// Records the change, and reports the result of the first attempt to write it.
    std::shared_ptr<store::Completion> commit(store::Change change, OnWriteFailure on_failure);

    /// As last recorded, whether or not that is on disk yet; null if there is none.
    const Json& note(const std::string& device, const std::string& key) const;
    /// The same for a key that is not among `note_keys`, and so takes no memory. Throws Error.
    Task<Json> read_note(std::string device, std::string key);
    /// Writes a note that may be lost, and so takes no place in the queue. But it never overtakes
    /// an earlier value that waits there with its events.
    void update_note(store::Note note);

    /// Returns when everything is written, or a last attempt has failed.
    Task<> flush(Instant deadline);

private:
    struct QueuedChange {
        store::Change change;
        OnWriteFailure on_failure = OnWriteFailure::retry;
        std::shared_ptr<store::Completion> first_attempt; ///< May be null.
        std::uint64_t number = 0;
    };

    bool add(QueuedChange entry);
    const store::Note* waiting_note(const std::string& device, const std::string& key) const;
    Task<> write_all();
    store::Change merged(std::size_t count) const;
    void on_written(std::size_t count, const std::vector<Event>& events);
    void on_write_failed(std::size_t count, const Error& error);

    async::EventLoop loop_;
    store::Store& store_;
    StateCache& cache_;
    std::deque<QueuedChange> waiting_;
    std::map<std::string, std::map<std::string, Json>> notes_; ///< By key, then by device.
    async::Signal changed_{loop_};
    std::uint64_t added_ = 0;
    bool writing_ = false;
    bool failing_ = false;
    bool retry_now_ = false; ///< A caller waits for the next attempt.
    bool overflowing_ = false;
};

} // namespace busbar::service
