#include "simulator/devices/lovato_dmg/dmg_events.hpp"

#include <algorithm>

#include "lovato_dmg/registers.hpp"
#include "simulator/devices/lovato_dmg/words_within.hpp"

namespace busbar::simulator {

using namespace lovato_dmg;

namespace {

void append_bytes(modbus::Words& words, std::uint32_t value) {
    for (const unsigned shift : {24U, 16U, 8U, 0U}) {
        words.push_back(static_cast<std::uint8_t>(value >> shift));
    }
}

} // namespace

void DmgEvents::add(DeviceTime time, EventCode kind, std::uint16_t number, std::uint32_t measure) {
    modbus::Words slot;
    append_bytes(slot, to_stamp(time));
    slot.insert(slot.end(), {0, kind.event_class, kind.type, number});
    append_bytes(slot, measure);

    pointer_ = static_cast<std::uint16_t>(pointer_ % event_slots + 1);
    counter_ = static_cast<std::uint16_t>(std::min(counter_ + 1, 0xFFFF));
    ring_.resize(std::max<std::size_t>(ring_.size(), pointer_ * event_words));
    std::ranges::copy(slot, ring_.begin() + (pointer_ - 1) * event_words);
}

std::optional<modbus::Words> DmgEvents::read(modbus::Block block) const {
    if (auto head = words_within(block, address::event_pointer, {pointer_, counter_})) {
        return head;
    }
    return words_within(block, address::events, event_slots * event_words, [this](int offset) {
        return offset < std::ssize(ring_) ? ring_[offset] : 0;
    });
}

} // namespace busbar::simulator
