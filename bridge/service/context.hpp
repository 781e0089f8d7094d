#pragma once

#include <atomic>
#include <cstdint>

#include "device/factory.hpp"
#include "service/alarms/standing_alarms.hpp"
#include "service/clock_watch.hpp"
#include "service/fleet/descriptions.hpp"
#include "service/jobs/refusal_limiter.hpp"
#include "service/journal.hpp"
#include "service/state/reading_writer.hpp"
#include "service/state/state_cache.hpp"
#include "service/store_reader.hpp"

namespace busbar::service {

/// The keys of the notes that are written together with events.
namespace note_key {
inline constexpr const char* log_mark = "followed_log";
} // namespace note_key

/// What all devices and jobs share.
struct Context {
    async::EventLoop loop;
    store::Store& store;
    StoreReader store_reader{loop};
    ClockWatch clock{loop, store};
    StateCache cache{};
    Journal journal{loop, store, cache, {note_key::log_mark}};
    StandingAlarms alarms{store, journal, clock};
    RefusalLimiter refusals{loop, journal};
    Descriptions descriptions{};
    ReadingWriters writers{};
    device::Recogniser recognise{}; ///< Names a device that is not its configured model.
    std::atomic<std::int64_t> polls = 0;
    std::atomic<std::int64_t> failed_polls = 0;
};

} // namespace busbar::service
