#pragma once

#include "lovato_dmg/registers.hpp"
#include "simulator/core/device_setup.hpp"
#include "simulator/core/profile_device.hpp"
#include "simulator/devices/lovato_dmg/dmg_datalogger.hpp"
#include "simulator/devices/lovato_dmg/dmg_events.hpp"
#include "simulator/devices/lovato_dmg/dmg_parameters.hpp"
#include "simulator/devices/lovato_dmg/dmg_quality.hpp"
#include "simulator/plant/circuit.hpp"
#include "simulator/plant/smooth_noise.hpp"

namespace busbar::simulator {

/// A simulated DMG. dmg.cpp implements its registers, and dmg_commands.cpp its commands. One thread
/// only.
class DmgMeter final : public ProfileDevice {
public:
    explicit DmgMeter(DeviceSetup& setup);

private:
    enum class MeterCommand : std::uint16_t;

    static constexpr std::chrono::seconds reboot_time{1};
    static constexpr std::chrono::minutes time_between_dips{5};
    static constexpr auto first_alarm = lovato_dmg::wire(0x2121);
    static constexpr int alarm_count = 8;

    void advance(Duration elapsed) override;
    modbus::Words read(modbus::Block block) override;
    void write(modbus::Block block, const modbus::Words& values) override;
    modbus::Words write_and_read(modbus::Block written, const modbus::Words& values,
                                 modbus::Block wanted) override;
    modbus::Bytes identity() override;

    void bind_points();
    void fill_history();
    void dip(DeviceTime time);
    std::uint32_t sample(const lovato_dmg::Measure& measure, Duration ago) const;
    double seconds_since(Duration start) const { return to_seconds(age() - start); }

    bool write_command(std::uint16_t address, std::uint16_t value);
    bool offers(std::uint16_t address, std::uint16_t value) const;
    void run(MeterCommand command);
    void reset_alarms();
    void log(DmgEvents::EventCode kind, std::uint16_t number = 0);
    void update_power_scale();

    Circuit circuit_;
    DmgParameters parameters_;
    std::optional<DmgDatalogger> datalogger_;
    std::optional<DmgEvents> events_;
    std::optional<DmgQuality> quality_;
    std::uint32_t wiring_faults_;
    bool coarse_powers_ = false;

    // These times count from the start, as `age()` does.
    Duration hours_from_ = -std::chrono::hours(4000);
    Duration partial_hours_from_ = -std::chrono::hours(320);
    Duration counters_from_ = -std::chrono::hours(320);
    Duration next_dip_ = time_between_dips;
    Duration rebooted_at_ = -reboot_time;
};

} // namespace busbar::simulator
