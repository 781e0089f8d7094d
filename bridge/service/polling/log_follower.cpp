#include "service/polling/log_follower.hpp"

#include <algorithm>

#include "service/fleet/sessions.hpp"
#include "support/log.hpp"

namespace busbar::service {
namespace {

constexpr Duration shortest_period = std::chrono::milliseconds(100);
/// One failed read loses nothing, so it is not logged.
constexpr int failures_until_warning = 3;

/// A mark means nothing in another device's log.
std::string owner_of_mark(const Device& device) {
    return fmt::format("{}:{}", device.view()->description->model, device.settings().unit_id);
}

Json recorded_mark(const Device& device) {
    const Json& note = device.context().journal.note(device.id(), note_key::log_mark);
    return note["unit"] == Json(owner_of_mark(device)) ? note["mark"] : Json();
}

// The mark is written with its entries, so a crash can neither lose them nor repeat them.
void record(const Device& device, const device::LogUpdate& news) {
    const Json note = Json::object({{"unit", owner_of_mark(device)}, {"mark", news.mark}});
    store::Change change{.notes = {{device.id(), note_key::log_mark, note}}};
    const auto add = [&](EventType type, Json details) {
        change.events.push_back({.time = device.loop().wall_time(),
                                 .device = device.id(),
                                 .type = type,
                                 .details = std::move(details)});
    };
    if (news.overrun) {
        log::warning("{}: its log has overwritten entries that were never read", device.id());
        add(EventType::log_overrun, Json());
    }
    for (const device::LogEntry& entry : news.entries) {
        add(EventType::log, to_json(entry));
    }
    device.context().journal.record(std::move(change));
}

Task<> read_new_entries(Device& device) {
    const auto adapter = device.adapter();
    if (!adapter->description()->has_log) {
        co_return;
    }
    const Json mark = recorded_mark(device);
    ReadSession session(device, bus::Priority::poll, device.loop().now());
    const device::LogUpdate news = co_await adapter->follow_log(session, mark);
    if (news.mark != mark || news.overrun || !news.entries.empty()) {
        record(device, news);
    }
}

} // namespace

Task<> mark_log(Device& device) {
    try {
        if (recorded_mark(device).is_null()) {
            co_await read_new_entries(device);
        }
    } catch (const std::exception& error) {
        log::debug("{}: the next read of its log will set the mark: {}", device.id(), error.what());
    }
}

Task<> follow_log(std::shared_ptr<Device> device) {
    const auto ready = [&device] {
        return device->retired() || (device->online() && device->responding());
    };
    std::int64_t failures = 0;
    while (!device->retired()) {
        try {
            const async::Lock::Claim claim(device->procedure_lock());
            co_await claim.wait();
            co_await read_new_entries(*device);
            failures = 0;
        } catch (const std::exception& error) {
            if (device->responding() && ++failures == failures_until_warning) {
                log::warning("{}: its log cannot be read: {}", device->id(), error.what());
            }
        }
        const Duration period = *device->settings().log_every;
        const auto woken = [&] {
            return device->retired() || device->settings().log_every != period;
        };
        co_await device->changed().until(woken,
                                         device->loop().now() + std::max(period, shortest_period));
        co_await device->changed().until(ready);
    }
}

} // namespace busbar::service
