#pragma once

#include <deque>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "service/state/state_cache.hpp"
#include "store/records.hpp"
#include "support/async/signal.hpp"

namespace busbar::store {
class Store;
}

namespace busbar::service {

/// What becomes of a change that the disk refuses.
enum class Keep {
    until_written,
    if_room, ///< Likewise, but it leaves most of the room to others: anyone can cause a refusal.
    never,   ///< It announces something that will then not happen.
};

/// Writes events, with the notes and job records that belong to them, in the order of the calls,
/// and shows each once it is on disk. While the disk refuses them they wait in bounded memory.
/// The Asio thread only.
class Journal {
public:
    /// Loads every device's notes under `note_keys`.
    Journal(asio::io_context& io, store::Store& store, StateCache& cache,
            const std::vector<std::string>& note_keys);

    /// Tells whether there was room for it.
    bool record(store::Change change);
    /// Records it, and tells how the first try at writing it went.
    std::shared_ptr<Completion> commit(store::Change change, Keep keep);

    /// As last recorded, whether or not that is on disk yet; null if there is none.
    const Json& note(const std::string& device, const std::string& key) const;

    /// Returns when all is written, or a last try has failed.
    Task<> flush(Instant deadline);

private:
    struct Entry {
        store::Change change;
        Keep keep = Keep::until_written;
        std::shared_ptr<Completion> first_try; ///< May be null.
    };

    bool add(Entry entry);
    Task<> write_all();
    store::Change merged(std::size_t count) const;
    void written(std::size_t count, const std::vector<Event>& events);
    void refused(std::size_t count, const Error& error);

    asio::io_context& io_;
    store::Store& store_;
    StateCache& cache_;
    std::deque<Entry> waiting_;
    std::map<std::string, std::map<std::string, Json>> notes_; ///< By key, then by device.
    Signal changed_;
    bool writing_ = false;
    bool failing_ = false;
    bool try_now_ = false; ///< Somebody waits for the next try.
    bool overflowing_ = false;
};

} // namespace busbar::service
