#pragma once

#include <deque>
#include <map>
#include <vector>

#include "delivery/store_cursor.hpp"
#include "service/state/views.hpp"

namespace busbar::delivery {

/// Writes the readings that cannot be sent now to the spool. It writes in batches, so that an SD
/// card lasts longer. While the store cannot be written, a limited number of readings wait in
/// memory.
class Spooler {
public:
    /// A spooler that is not enabled drops the readings.
    Spooler(async::EventLoop loop, bool enabled, store::Store& store, SpoolCursor& cursor);

    void add(const service::Reading& reading);
    void flush();
    void count_dropped() { store_.count_dropped_states(1); }

private:
    using Batch = std::vector<store::SpooledState>;

    Batch take_batch();
    void write(Batch batch);
    void keep_for_retry(Batch batch);

    bool enabled_;
    store::Store& store_;
    SpoolCursor& cursor_;
    /// A reading can wait for the broker, and so come after newer readings of other groups.
    std::multimap<Timestamp, store::SpooledState> batch_;
    std::deque<Batch> failed_;
    std::size_t failed_states_ = 0;
    async::Timer flush_timer_;
    async::Lifetime lifetime_;
};

} // namespace busbar::delivery
