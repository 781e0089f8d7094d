#pragma once

#include <vector>

#include "delivery/store_cursor.hpp"
#include "service/state/views.hpp"

namespace busbar::mqtt {

/// Gathers the states that cannot be published now, and writes them in batches to spare an SD
/// card. The Asio thread only.
class Spooler {
public:
    Spooler(async::EventLoop loop, bool enabled, store::Store& store, StoreCursor& backlog);

    void add(const service::Reading& reading);
    void flush();

private:
    bool enabled_;
    store::Store& store_;
    StoreCursor& backlog_;
    std::vector<store::QueuedRecord> batch_;
    async::Timer timer_;
};

} // namespace busbar::mqtt
