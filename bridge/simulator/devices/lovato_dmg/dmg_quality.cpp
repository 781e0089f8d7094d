#include "simulator/devices/lovato_dmg/dmg_quality.hpp"

#include <cmath>
#include <numbers>

#include "lovato_dmg/registers.hpp"
#include "simulator/devices/lovato_dmg/words_within.hpp"

namespace busbar::simulator {

using namespace lovato_dmg;

namespace {

constexpr std::uint16_t waveform_offset = 0x0100;
constexpr int samples_a_cycle = 32;

} // namespace

void DmgQuality::capture_dip(DeviceTime time) {
    ++dips_;
    if (captures_.size() == waveform_slots) {
        captures_.erase(captures_.begin());
    }
    captures_.push_back(time);
}

void DmgQuality::reset_results() {
    has_results_ = false;
    captures_.clear();
}

std::optional<modbus::Words> DmgQuality::read(modbus::Block block) const {
    for (const auto period :
         {address::quality_week, address::quality_month, address::quality_year}) {
        if (auto words = words_within(block, period, quality_figures,
                                      [this](int which) { return figure(which, 0); })) {
            return words;
        }
    }
    const auto weekly = [this](int at) { return figure(at / quality_weeks, at % quality_weeks); };
    if (auto words = words_within(block, address::quality_weeks,
                                  address::quality_month - address::quality_weeks, weekly)) {
        return words;
    }
    if (auto words = words_within(block, address::waveform_offset, {waveform_offset})) {
        return words;
    }
    if (!readout_enabled_) {
        return std::nullopt;
    }
    return words_within(block, address::waveforms + waveform_offset,
                        waveform_slots * waveform_words,
                        [this](int offset) { return waveform_word(offset); });
}

bool DmgQuality::write(modbus::Block block, const modbus::Words& values) {
    if (block.address != address::waveform_enable || block.count != 1) {
        return false;
    }
    readout_enabled_ = values.front() == 1;
    return true;
}

/// The fraction of the time that was out of limits, which is usually 0.
int DmgQuality::figure(int which, int week) const {
    return has_results_ && (week + which) % 5 == 1 ? 1 + week % 3 : 0;
}

int DmgQuality::waveform_word(int offset) const {
    const int slot = offset / waveform_words;
    const int word = offset % waveform_words;
    if (slot >= std::ssize(captures_)) {
        return 0xFFFF;
    }
    if (word < 2) {
        return long_words(to_stamp(captures_[slot]))[word];
    }
    const double height = word / (2 * samples_a_cycle) == 1 ? 900 : 1600;
    return 2048 +
           static_cast<int>(height * std::sin(2 * std::numbers::pi * word / samples_a_cycle));
}

} // namespace busbar::simulator
