#include "delivery/spooler.hpp"

namespace busbar::delivery {
namespace {

constexpr auto max_flush_delay = std::chrono::seconds(4);
constexpr std::size_t max_batch = 256;

} // namespace

Spooler::Spooler(async::EventLoop loop, bool enabled, store::Store& store, SpoolCursor& cursor)
    : enabled_(enabled), store_(store), cursor_(cursor), flush_timer_(loop, [this] { flush(); }) {}

void Spooler::add(const service::Reading& reading) {
    if (!enabled_) {
        return;
    }
    batch_.push_back(
        {.device = reading.device, .group = reading.info().name, .json = reading.json});
    flush_timer_.start(max_flush_delay);
    if (batch_.size() == max_batch) {
        flush();
    }
}

void Spooler::flush() {
    flush_timer_.cancel();
    if (!batch_.empty()) {
        store_.spool(std::exchange(batch_, {}));
        cursor_.notify();
    }
}

} // namespace busbar::delivery
