#include <algorithm>

#include "profile/profile.hpp"
#include "simulator/devices/lovato_dmg/dmg_meter.hpp"

namespace busbar::simulator {

using namespace lovato_dmg;

/// The values of the command register.
enum class DmgMeter::MeterCommand : std::uint16_t {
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
            throw_exception(ExceptionCode::illegal_value);
        }
        circuit_.set_tariff(value);
        log(DmgEvents::tariff_change, value);
    } else if (address == address::command && profile().selector.holds("meter")) {
        if (value != wiring_test_command && !offers(address, value)) {
            throw_exception(ExceptionCode::illegal_value);
        }
        run(static_cast<MeterCommand>(value));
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

void DmgMeter::run(MeterCommand command) {
    switch (command) {
    case MeterCommand::reset_min_max:
        circuit_.reset_min_max();
        break;
    case MeterCommand::reset_max:
        circuit_.reset_max();
        break;
    case MeterCommand::reset_min:
        circuit_.reset_min();
        break;
    case MeterCommand::reset_max_demand:
        circuit_.reset_max_demand();
        break;
    case MeterCommand::reset_partial_energy:
        circuit_.reset_partial_energy();
        break;
    case MeterCommand::reset_partial_hours:
        partial_hours_from_ = age();
        break;
    case MeterCommand::reset_counters:
        counters_from_ = age();
        break;
    case MeterCommand::reset_tariff_energy:
        circuit_.reset_tariff_energy();
        break;
    case MeterCommand::reset_alarms:
        reset_alarms();
        break;
    case MeterCommand::reset_limits: // No limit is ever latched here.
        break;
    case MeterCommand::reset_total_energy:
        circuit_.reset_total_energy();
        break;
    case MeterCommand::reset_total_hours:
        hours_from_ = partial_hours_from_ = age();
        break;
    case MeterCommand::factory_defaults:
        parameters_.load_defaults();
        break;
    case MeterCommand::store_backup:
        parameters_.store_backup();
        break;
    case MeterCommand::load_backup:
        parameters_.load_backup();
        break;
    case MeterCommand::test_wiring:
        set_words(address::wiring_result, long_words(wiring_faults_));
        break;
    case MeterCommand::reset_event_log:
        events_->clear();
        break;
    case MeterCommand::reset_quality_counters:
        quality_->reset_counters();
        break;
    case MeterCommand::reset_quality_results:
        quality_->reset_results();
        break;
    }
    // The log numbers the menu's entries two lower from the total energy on, and has no entry for
    // the highest or the lowest values alone.
    const int value = static_cast<int>(command) % 100;
    log({DmgEvents::command_class, static_cast<std::uint16_t>(value > 7 ? value - 2 : value)});
}

/// The cause of a simulated alarm has always ended when the alarm is reset.
void DmgMeter::reset_alarms() {
    set_words(first_alarm, modbus::Words(alarm_count));
}

void DmgMeter::log(DmgEvents::EventCode kind, std::uint16_t number) {
    if (events_) {
        events_->add(clock().time(), kind, number);
    }
}

} // namespace busbar::simulator
