#pragma once

#include <array>
#include <deque>
#include <map>
#include <string>

#include "simulator/core/device_setup.hpp"
#include "simulator/core/profile_device.hpp"

namespace busbar::simulator {

/// The common part of a simulated RGK and 8BGA: parameters behind the menu registers, the text log,
/// the clock, saves and restarts, and a periodic alarm. Its options are `firmware`, `log` (the
/// number of entries at the start), `log_every` and `alarm_every` (seconds, or 0 for never), and
/// `alarm` (a code that stays active).
class MenuDevice : public ProfileDevice {
public:
    bool is_menu_access(modbus::Block written) const override {
        return written.address >= wire(0x5000) && written.address <= wire(0x5030);
    }

protected:
    /// Menu, submenu or 0, and number.
    using ParameterPath = std::array<std::uint16_t, 3>;
    using MenuValues = std::map<ParameterPath, modbus::Words>;

    struct MenuTraits {
        int firmware = 0;
        std::string periodic_alarm;
        MenuValues defaults;       ///< Any other parameter starts as 0.
        int pointer_wraps_to = 0;  ///< The two manuals differ.
        bool answers_saves = true; ///< Applies to the saves that do not restart the device.
        bool saves_clock = true;   ///< If false, writing the seconds sets the clock.
    };

    MenuDevice(DeviceSetup& setup, MenuTraits traits);

    /// Converts an address in the manuals to the address on the wire.
    static constexpr std::uint16_t wire(int address) {
        return static_cast<std::uint16_t>(address - 1);
    }

    void log(int code, const std::string& text);
    void clear_log();
    void set_alarm(const std::string& code, bool active);
    bool any_alarm() const { return !alarms_.empty(); }
    int firmware() const { return firmware_; }

    void load_defaults() { parameters_ = saved_ = traits_.defaults; }
    void store_backup() { backup_ = parameters_; }
    void load_backup() { parameters_ = saved_ = backup_; }

    /// Advances the plant by about a second.
    virtual void tick(Duration /*elapsed*/) {}
    virtual void restarted() {}
    /// Handles a function 06 write. The default handles the clock, saves and restarts, and rejects
    /// other addresses.
    virtual void command(std::uint16_t address, std::uint16_t value);

    void advance(Duration elapsed) override;
    modbus::Words read(modbus::Block block) override;
    void write(modbus::Block block, const modbus::Words& values) override;
    modbus::Bytes identity() override;

private:
    void select(std::size_t level, std::uint16_t value);
    modbus::Words read_parameter(std::uint16_t count);
    modbus::Words read_log_entry();
    void stage_clock_field(std::size_t field, std::uint16_t value);
    void commit_clock();
    void save(std::uint16_t what);
    void restart();

    MenuTraits traits_;
    int firmware_;
    Duration log_every_;
    Duration alarm_every_;
    Duration ticked_{}; ///< Less than `age()` while the ticks catch up.
    bool periodic_alarm_on_ = false;
    std::vector<std::string> alarms_;

    MenuValues parameters_;
    MenuValues saved_;
    MenuValues backup_;
    ParameterPath selected_{1, 0, 1};

    std::deque<std::string> log_; ///< Newest first.
    int log_pointer_ = 0;
    std::size_t selected_entry_ = 1;

    std::map<std::size_t, int> staged_clock_; ///< By field, from the year on.
};

} // namespace busbar::simulator
