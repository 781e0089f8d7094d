#include "delivery/spooler.hpp"

namespace busbar::mqtt {
namespace {

constexpr auto longest_wait = std::chrono::seconds(4);
constexpr std::size_t largest_batch = 256;

} // namespace

Spooler::Spooler(async::EventLoop loop, bool enabled, store::Store& store, StoreCursor& backlog)
    : enabled_(enabled), store_(store), backlog_(backlog), timer_(loop, [this] { flush(); }) {}

void Spooler::add(const service::Reading& reading) {
    if (!enabled_) {
        return;
    }
    batch_.push_back(
        {.device = reading.device, .group = reading.info().name, .json = reading.json});
    timer_.start(longest_wait);
    if (batch_.size() == largest_batch) {
        flush();
    }
}

void Spooler::flush() {
    timer_.cancel();
    if (!batch_.empty()) {
        store_.spool(std::exchange(batch_, {}));
        backlog_.look_again();
    }
}

} // namespace busbar::mqtt
