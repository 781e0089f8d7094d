#include "delivery/spooler.hpp"

namespace busbar::delivery {
namespace {

constexpr auto max_flush_delay = std::chrono::seconds(4);
constexpr std::size_t max_batch = 256;
constexpr std::size_t max_failed_states = 4096;

} // namespace

Spooler::Spooler(async::EventLoop loop, bool enabled, store::Store& store, SpoolCursor& cursor)
    : enabled_(enabled), store_(store), cursor_(cursor), flush_timer_(loop, [this] { flush(); }) {}

void Spooler::add(const service::Reading& reading) {
    if (!enabled_) {
        return;
    }
    batch_.insert({reading.time,
                   {.device = reading.device, .group = reading.info().name, .json = reading.json}});
    flush_timer_.start(max_flush_delay);
    if (batch_.size() == max_batch) {
        failed_.empty() ? write(take_batch()) : keep_for_retry(take_batch());
    }
}

void Spooler::flush() {
    flush_timer_.cancel();
    failed_states_ = 0;
    for (Batch& batch : std::exchange(failed_, {})) {
        write(std::move(batch));
    }
    if (!batch_.empty()) {
        write(take_batch());
    }
}

Spooler::Batch Spooler::take_batch() {
    Batch batch;
    for (auto& [time, state] : std::exchange(batch_, {})) {
        batch.push_back(std::move(state));
    }
    return batch;
}

void Spooler::write(Batch batch) {
    const auto kept = std::make_shared<Batch>(batch);
    store_.spool(cursor_.destination(), std::move(batch))
        .then(lifetime_.guard([this, kept](const auto& pending) {
            try {
                pending.get();
                cursor_.notify();
            } catch (const Error&) {
                keep_for_retry(std::move(*kept));
            }
        }));
}

void Spooler::keep_for_retry(Batch batch) {
    failed_states_ += batch.size();
    failed_.push_back(std::move(batch));
    for (; failed_states_ > max_failed_states; failed_.pop_front()) {
        failed_states_ -= failed_.front().size();
        store_.count_dropped_states(std::ssize(failed_.front()));
    }
    flush_timer_.start(max_flush_delay);
}

} // namespace busbar::delivery
