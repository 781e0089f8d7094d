#pragma once

#include <vector>

#include "delivery/store_cursor.hpp"
#include "service/state/views.hpp"

namespace busbar::delivery {

/// Writes the readings that cannot be sent now to the spool. It writes in batches, so that an SD
/// card lasts longer.
class Spooler {
public:
    /// A spooler that is not enabled drops the readings.
    Spooler(async::EventLoop loop, bool enabled, store::Store& store, SpoolCursor& cursor);

    void add(const service::Reading& reading);
    void flush();
    void count_dropped() { store_.count_dropped_states(1); }

private:
    bool enabled_;
    store::Store& store_;
    SpoolCursor& cursor_;
    std::vector<store::SpooledState> batch_;
    async::Timer flush_timer_;
};

} // namespace busbar::delivery
