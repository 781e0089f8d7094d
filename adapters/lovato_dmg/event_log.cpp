#include "lovato_dmg/event_log.hpp"

#include <algorithm>

#include "lovato_dmg/event_slot.hpp"

namespace busbar::lovato_dmg {

namespace {

constexpr int slots_a_read = 5; // 80 registers

struct RingHead {
    int pointer = 0;
    int counter = 0;

    bool operator==(const RingHead&) const = default;
};

/// Every slot, in the meter's order.
using Ring = std::vector<EventSlot>;

Task<RingHead> read_head(device::Session& session) {
    const auto words = co_await session.read_input(address::event_pointer, 2);
    co_return RingHead{words[0], words[1]};
}

Task<Ring> read_slots(device::Session& session, int first, int count) {
    const auto words = co_await session.read_input(
        static_cast<std::uint16_t>(address::events + first * event_words),
        static_cast<std::uint16_t>(count * event_words));
    Ring slots(count);
    for (int slot = 0; slot < count; ++slot) {
        std::copy_n(words.begin() + slot * event_words, event_words, slots[slot].words.begin());
    }
    co_return slots;
}

/// Stops at as many events as the meter counts: what follows may be from before a reset.
Task<Ring> read_ring(device::Session& session, RingHead head) {
    Ring ring(event_slots);
    // Lovato's DCRJ stops counting one short of its ring, and this counter may too.
    int missing = head.counter >= event_slots - 1 ? event_slots : head.counter;
    for (int first = 0; first < event_slots && missing > 0; first += slots_a_read) {
        session.step("Reading the event log", first, std::min(head.counter, event_slots));
        const Ring slots = co_await read_slots(session, first, slots_a_read);
        for (int i = 0; i < slots_a_read && missing > 0; ++i) {
            if (!slots[i].empty()) {
                ring[first + i] = slots[i];
                --missing;
            }
        }
    }
    co_return ring;
}

/// The events of one second keep the ring's order, which ends at or just before the pointer.
std::vector<EventSlot> oldest_first(Ring ring, RingHead head) {
    std::rotate(ring.begin(), ring.begin() + (head.pointer + 1) % event_slots, ring.end());
    std::erase_if(ring, [](const EventSlot& event) { return event.empty(); });
    std::ranges::stable_sort(ring, {}, &EventSlot::stamp);
    return ring;
}

/// False for the first read of the log, and for the mark of another model that had this device's
/// id.
bool is_mark(const Json& mark) {
    return mark["slots"].is_array() && mark["slots"].items().size() == event_slots;
}

/// An empty slot keeps its last fingerprint: a meter may read as zeros while it boots, and its
/// whole log must not be reported again afterwards.
Json to_mark(RingHead head, const Ring& ring, const Json& last_mark) {
    Json slots = Json::array();
    for (int slot = 0; slot < event_slots; ++slot) {
        slots.push_back(ring[slot].empty() && is_mark(last_mark) ? last_mark["slots"].items()[slot]
                                                                 : Json(ring[slot].fingerprint()));
    }
    return Json::object({{"pointer", head.pointer}, {"counter", head.counter}, {"slots", slots}});
}

RingHead head_of(const Json& mark) {
    return {static_cast<int>(mark["pointer"].integer()),
            static_cast<int>(mark["counter"].integer())};
}

bool was_seen(const Json& mark, int slot, const EventSlot& event) {
    return mark["slots"].items()[slot] == Json(event.fingerprint());
}

/// The head alone would miss exactly 100 new events, or a reset followed by as many events as there
/// were.
Task<bool> is_unchanged(device::Session& session, RingHead head, const Json& mark) {
    if (head != head_of(mark)) {
        co_return false;
    }
    if (head.counter == 0) {
        co_return true;
    }
    const Ring first = co_await read_slots(session, 0, 1);
    co_return was_seen(mark, 0, first.front());
}

bool exactly_one_lap(RingHead before, RingHead after) {
    return after.counter - before.counter == event_slots &&
           (after.pointer - before.pointer) % event_slots == 0;
}

} // namespace

Task<Json> read_log(device::Session& session, MeterScales scales, std::int64_t limit) {
    const RingHead head = co_await read_head(session);
    const Ring ring = co_await read_ring(session, head);
    const auto events = oldest_first(ring, head);
    for (auto event = events.rbegin(); event != events.rend() && limit > 0; ++event, --limit) {
        Json row = to_json(event->decode(scales));
        co_await session.add_row(std::move(row));
    }
    co_return Json::object();
}

Task<device::LogUpdate> follow_log(device::Session& session, MeterScales scales, Json mark) {
    const RingHead head = co_await read_head(session);
    device::LogUpdate update{.mark = mark};
    if (is_mark(mark)) {
        const bool unchanged = co_await is_unchanged(session, head, mark);
        if (unchanged) {
            co_return update;
        }
    }
    Ring ring = co_await read_ring(session, head);
    update.mark = to_mark(head, ring, mark);
    if (!is_mark(mark)) {
        co_return update;
    }
    for (int slot = 0; slot < event_slots; ++slot) {
        if (was_seen(mark, slot, ring[slot])) {
            ring[slot] = {};
        }
    }
    for (const EventSlot& event : oldest_first(ring, head)) {
        update.entries.push_back(event.decode(scales));
    }
    update.overrun = update.entries.size() == event_slots && !exactly_one_lap(head_of(mark), head);
    co_return update;
}

} // namespace busbar::lovato_dmg
