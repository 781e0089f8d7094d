#include <algorithm>

#include "profile/profile.hpp"
#include "simulator/devices/lovato_dmg/dmg_meter.hpp"

namespace busbar::simulator {

using namespace lovato_dmg;

/// The values of the command register.
enum class DmgMeter::Command : std::uint16_t {
    reset_min_max = 0,
    reset_max_demand = 1,
    reset_partial_energy = 2,
    reset_partial_hours = 3,
    reset_counters = 4,
    reset_tariff_energy = 5,
    reset_alarms = 6,
    reset_limits = 7,
    reset_total_energy = 11,
    reset_total_hours = 12,
    factory_defaults = 13,
    store_backup = 14,
    load_backup = 15,
    test_wiring = 16,
    reset_event_log = 18,
    reset_quality_counters = 19,
    reset_quality_results = 20,
    reset_max = 100,
    reset_min = 200,
};

bool DmgMeter::write_command(std::uint16_t address, std::uint16_t value) {
    if (address == address::tariff && profile().find_command("set_tariff") != nullptr) {
        if (value < 1 || value > 4) {
            refuse(Exception::illegal_value);
        }
        circuit_.set_tariff(value);
        log(DmgEvents::tariff_change, value);
    } else if (address == address::command && profile().selector.holds("meter")) {
        if (value != wiring_test_command && !offers(address, value)) {
            refuse(Exception::illegal_value);
        }
        run(static_cast<Command>(value));
    } else if (address == address::save && value == 1) {
        parameters_.save();
        log(DmgEvents::parameters_menu);
    } else if (address == address::reboot && value == 1) {
        parameters_.reboot();
        if (datalogger_) {
            datalogger_->reboot();
        }
        rebooted_at_ = age();
        log(DmgEvents::reboot);
    } else {
        return false;
    }
    return true;
}

bool DmgMeter::offers(std::uint16_t address, std::uint16_t value) const {
    return std::ranges::any_of(profile().commands, [&](const profile::WriteCommand& command) {
        return command.block.address == address && command.value == Value(value);
    });
}

void DmgMeter::run(Command command) {
    switch (command) {
    case Command::reset_min_max:
        circuit_.reset_min_max();
        break;
    case Command::reset_max:
        circuit_.reset_max();
        break;
    case Command::reset_min:
        circuit_.reset_min();
        break;
    case Command::reset_max_demand:
        circuit_.reset_max_demand();
        break;
    case Command::reset_partial_energy:
        circuit_.reset_partial_energy();
        break;
    case Command::reset_partial_hours:
        partial_hours_from_ = age();
        break;
    case Command::reset_counters:
        counters_from_ = age();
        break;
    case Command::reset_tariff_energy:
        circuit_.reset_tariff_energy();
        break;
    case Command::reset_alarms:
        reset_alarms();
        break;
    case Command::reset_limits: // No limit is ever latched here.
        break;
    case Command::reset_total_energy:
        circuit_.reset_total_energy();
        break;
    case Command::reset_total_hours:
        hours_from_ = partial_hours_from_ = age();
        break;
    case Command::factory_defaults:
        parameters_.load_defaults();
        break;
    case Command::store_backup:
        parameters_.store_backup();
        break;
    case Command::load_backup:
        parameters_.load_backup();
        break;
    case Command::test_wiring:
        set_words(address::wiring_result, long_words(wiring_faults_));
        break;
    case Command::reset_event_log:
        events_->clear();
        break;
    case Command::reset_quality_counters:
        quality_->reset_counters();
        break;
    case Command::reset_quality_results:
        quality_->reset_results();
        break;
    }
    // The log numbers the menu's entries two lower from the total energy on, and has no entry for
    // the highest or the lowest values alone.
    const int value = static_cast<int>(command) % 100;
    log({DmgEvents::command_class, static_cast<std::uint16_t>(value > 7 ? value - 2 : value)});
}

/// A simulated alarm's cause is gone by the time that somebody resets it.
void DmgMeter::reset_alarms() {
    set_words(first_alarm, modbus::Words(alarm_count));
}

void DmgMeter::log(DmgEvents::Kind kind, std::uint16_t number) {
    if (events_) {
        events_->add(clock().time(), kind, number);
    }
}

} // namespace busbar::simulator
