#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "lovato_dmg/datalog/measures.hpp"
#include "simulator/core/device_setup.hpp"
#include "simulator/core/real_time_clock.hpp"

namespace busbar::simulator {

/// A simulated EXM1030 or EXP1030. It stores no records, and calculates each record when it is
/// read.
class DmgDatalogger {
public:
    /// Returns the raw 32-bit value that a measure had at that time.
    using Sampler = std::function<std::uint32_t(const lovato_dmg::Measure&, Duration ago)>;

    /// It starts with the history that the options ask for.
    DmgDatalogger(const lovato_dmg::MeasureTable& table, const RealTimeClock& clock,
                  Sampler sampler, DeviceOptions& options);

    void advance(Duration elapsed);

    /// None unless the block lies in its registers.
    std::optional<modbus::Words> read(modbus::Block block) const;
    /// False unless the block is one of the logger's settings. An invalid value gets an exception
    /// reply.
    bool write(modbus::Block block, const modbus::Words& values);
    /// Function 23.
    modbus::Words read_record(modbus::Block written, const modbus::Words& values,
                              modbus::Block wanted) const;
    void reboot() { download_enabled_ = false; }

private:
    bool write_switch(std::uint16_t address, std::uint16_t value);
    void start();
    void search(DeviceTime time);

    bool recording() const { return !stopped_ && starts_at_once_; }
    std::int64_t capacity() const;
    std::int64_t records() const { return std::min(samples_, capacity()); }
    /// The time from the very first sample to this record. Records count from 1.
    std::chrono::seconds offset_of(std::int64_t record) const;

    const lovato_dmg::MeasureTable& table_;
    const RealTimeClock& clock_;
    Sampler sampler_;
    bool shows_measures_;

    modbus::Words indexes_;
    modbus::Words types_;
    std::chrono::seconds chosen_period_;
    bool stops_when_full_ = false;
    bool starts_at_once_ = true;
    bool stopped_ = false;
    bool download_enabled_ = false;

    // What the flash holds.
    lovato_dmg::Measures measures_;
    std::chrono::seconds period_;
    DeviceTime first_time_;
    Duration since_first_{};
    std::int64_t samples_ = 0;
    std::uint32_t found_ = 0;
};

} // namespace busbar::simulator
