#pragma once

#include <optional>
#include <vector>

#include "modbus/exchange.hpp"
#include "model/time.hpp"

namespace busbar::simulator {

/// The simulated DMG900's EN 50160 figures and waveforms, for a supply with occasional dips.
class DmgQuality {
public:
    void capture_dip(DeviceTime time);
    int dips() const { return dips_; }
    void reset_counters() { dips_ = 0; }
    void reset_results();

    /// None unless the block lies in these registers.
    std::optional<modbus::Words> read(modbus::Block block) const;
    bool write(modbus::Block block, const modbus::Words& values);

private:
    int figure(int which, int week) const;
    int waveform_word(int offset) const;

    std::vector<DeviceTime> captures_;
    int dips_ = 0;
    bool has_results_ = true;
    bool readout_enabled_ = false;
};

} // namespace busbar::simulator
