#include <algorithm>
#include <cmath>
#include <optional>

#include "common/lovato_id.hpp"
#include "lovato_dmg/dmg_parameter_store.hpp"
#include "lovato_dmg/registers.hpp"
#include "profile/load/profile_file.hpp"
#include "simulator/core/profile_device.hpp"
#include "simulator/devices/families.hpp"
#include "simulator/devices/lovato_dmg/dmg_datalogger.hpp"
#include "simulator/devices/lovato_dmg/dmg_events.hpp"
#include "simulator/devices/lovato_dmg/dmg_parameters.hpp"
#include "simulator/devices/lovato_dmg/dmg_quality.hpp"
#include "simulator/plant/circuit.hpp"
#include "simulator/plant/smooth_noise.hpp"

namespace busbar::simulator {

using namespace lovato_dmg;
using namespace std::chrono_literals;

namespace {

constexpr std::uint16_t alarm_active_and_latched = 3;
constexpr std::uint16_t ct_primary = 200;
constexpr Duration reboot_time = 1s;
constexpr Duration time_between_dips = 5min;
constexpr auto first_alarm = wire(0x2121);
constexpr int alarm_count = 8;

/// The values of the command register.
enum class MeterCommand : std::uint16_t {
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

profile::ProfilePtr profile_of(DeviceSetup& setup) {
    profile::Variant variant = setup.profile->variant;
    variant.firmware = static_cast<int>(setup.options.integer("firmware", 9, 0, 255));
    return setup.profile->source->profile(variant);
}

adapters::WordOrder word_order(DeviceOptions& options) {
    return options.boolean("low_word_first", false) ? adapters::WordOrder::low_first
                                                    : adapters::WordOrder::high_first;
}

/// A DMG meter, a DMED310T2 or a DMECD. docs/devices/lovato-dmg.md lists its options.
class DmgMeter final : public ProfileDevice {
public:
    explicit DmgMeter(DeviceSetup& setup)
        : ProfileDevice(profile_of(setup),
                        {.functions = {3, 4, 6, 7, 16, 17, 23}, .one_register_table = true}),
          circuit_({.seed = setup.unit_id}),
          parameters_(parameter_table(profile().variant), word_order(setup.options)),
          wiring_faults_(
              static_cast<std::uint32_t>(setup.options.integer("wiring", 0, 0, 0x1FFFF))) {
        bind_points();
        if (profile().selector.holds("meter")) {
            make_readable(address::wiring_result, 2);
            parameters_.write({modbus::Table::holding, wire(0x5000), 1}, {ct_primary});
            parameters_.save();
        }
        const auto alarms = setup.options.integer("alarms", 0, 0, 0xFF);
        for (int alarm = 0; alarm < alarm_count; ++alarm) {
            if ((alarms >> alarm & 1) != 0) {
                set_word(static_cast<std::uint16_t>(first_alarm + alarm), alarm_active_and_latched);
            }
        }
        const auto* measures = MeasureTable::of(setup.model);
        if (measures != nullptr && setup.options.boolean("datalogger", true)) {
            const auto sampler = [this](const Measure& measure, Duration ago) {
                return sample(measure, ago);
            };
            datalogger_.emplace(*measures, clock(), sampler, setup.options);
        }
        fill_history();
    }

private:
    void bind_points() {
        attach(circuit_);
        for (const auto& group : profile().groups) {
            for (const auto& point : group.points) {
                if (point.tag == "power") {
                    bind(point.info.name, [this, power = circuit_.getter(point.info.name)] {
                        return coarse_powers_ ? power() / 10 : power();
                    });
                }
            }
        }
        bind("coarse_powers", [this] { return coarse_powers_; });
        bind("hour_meter", [this] { return seconds_since(hours_from_); });
        bind("hour_meter_partial", [this] { return seconds_since(partial_hours_from_); });
        bind("counter_1", [this] { return seconds_since(counters_from_) / 36; });
        bind("dip_count", [this] { return quality_->dips(); });
    }

    void fill_history() {
        if (profile().selector.holds("event_log")) {
            events_.emplace();
            events_->add(clock().time() - 24h, DmgEvents::power_on);
            events_->add(clock().time() - 6h, DmgEvents::highest, 0, 24130);
        }
        if (profile().selector.holds("power_quality")) {
            quality_.emplace();
            dip(clock().time() - 2h);
        }
    }

    void dip(DeviceTime time) {
        quality_->capture_dip(time);
        events_->add(time, DmgEvents::dip_begin);
        events_->add(time, DmgEvents::dip_end);
    }

    std::uint32_t sample(const Measure& measure, Duration ago) const {
        const auto past = circuit_.past_value(measure.point, ago);
        if (!past) { // A counter of some kind.
            return static_cast<std::uint32_t>(std::max(0.0, seconds_since(hours_from_ + ago)));
        }
        const auto point = profile().find_point(measure.point);
        const double scale = point == nullptr ? 0.01 : point->encoding.scale.to_double();
        const bool coarse = coarse_powers_ && point != nullptr && point->tag == "power";
        return static_cast<std::uint32_t>(std::llround(*past / scale / (coarse ? 10 : 1)));
    }

    double seconds_since(Duration start) const { return to_seconds(age() - start); }

    void advance(Duration elapsed) override {
        if (age() < rebooted_at_ + reboot_time) {
            stop_answering(rebooted_at_ + reboot_time - age());
        }
        if (datalogger_) {
            datalogger_->advance(elapsed);
        }
        for (; quality_ && next_dip_ <= age(); next_dip_ += time_between_dips) {
            dip(clock().time() - std::chrono::floor<std::chrono::seconds>(age() - next_dip_));
        }
    }

    modbus::Words read(modbus::Block block) override {
        auto words = parameters_.read(block);
        if (!words && datalogger_) {
            words = datalogger_->read(block);
        }
        if (!words && events_) {
            words = events_->read(block);
        }
        if (!words && quality_) {
            words = quality_->read(block);
        }
        return words ? *words : ProfileDevice::read(block);
    }

    void write(modbus::Block block, const modbus::Words& values) override {
        if (block.address == address::clock && block.count == 6 && has("clock")) {
            const auto time =
                to_device_time({values[0], values[1], values[2], values[3], values[4], values[5]});
            require_valid(time.has_value());
            clock().set(*time);
            return;
        }
        const bool taken = parameters_.write(block, values) ||
                           (datalogger_ && datalogger_->write(block, values)) ||
                           (quality_ && quality_->write(block, values)) ||
                           (block.count == 1 && write_command(block.address, values.front()));
        if (!taken) {
            throw_exception(modbus::exception::illegal_address);
        }
        coarse_powers_ = has("coarse_powers") && parameters_.needs_coarse_powers();
    }

    modbus::Words write_and_read(modbus::Block written, const modbus::Words& values,
                                 modbus::Block wanted) override {
        if (!datalogger_) {
            throw_exception(modbus::exception::illegal_function);
        }
        return datalogger_->read_record(written, values, wanted);
    }

    modbus::Bytes identity() override {
        const profile::Variant& variant = profile().variant;
        if (profile().selector.holds("datalogger_only")) {
            // The manual gives no type code for these models, so use a code that no model has.
            return {4, 0, static_cast<std::uint8_t>(variant.firmware), 0, 1};
        }
        return adapters::lovato_id_reply(profile(), variant.firmware);
    }

    bool write_command(std::uint16_t address, std::uint16_t value) {
        if (address == address::tariff && profile().find_command("set_tariff") != nullptr) {
            circuit_.set_tariff(require_range(value, 1, 4));
            log(DmgEvents::tariff_change, value);
        } else if (address == address::command && profile().selector.holds("meter")) {
            require_valid(value == wiring_test_command || offers(address, value));
            run(static_cast<MeterCommand>(value));
            log_command(value);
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

    bool offers(std::uint16_t address, std::uint16_t value) const {
        return std::ranges::any_of(profile().commands, [&](const profile::WriteCommand& command) {
            return command.block.address == address && command.value == Value(value);
        });
    }

    void run(MeterCommand command) {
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
        case MeterCommand::reset_alarms: // The cause of a simulated alarm has always ended by now.
            set_words(first_alarm, modbus::Words(alarm_count));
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
    }

    /// The log numbers the menu's entries two lower from the total energy on, and has no entry for
    /// the highest or the lowest values alone.
    void log_command(int value) {
        const int entry = value % 100;
        log({DmgEvents::command_class, static_cast<std::uint16_t>(entry > 7 ? entry - 2 : entry)});
    }

    void log(DmgEvents::EventCode kind, std::uint16_t number = 0) {
        if (events_) {
            events_->add(clock().time(), kind, number);
        }
    }

    Circuit circuit_;
    DmgParameters parameters_;
    std::optional<DmgDatalogger> datalogger_;
    std::optional<DmgEvents> events_;
    std::optional<DmgQuality> quality_;
    std::uint32_t wiring_faults_;
    bool coarse_powers_ = false;

    // These times count from the start, as `age()` does.
    Duration hours_from_ = -4000h;
    Duration partial_hours_from_ = -320h;
    Duration counters_from_ = -320h;
    Duration next_dip_ = time_between_dips;
    Duration rebooted_at_ = -reboot_time;
};

} // namespace

std::unique_ptr<SimulatedDevice> make_dmg(DeviceSetup& setup) {
    return std::make_unique<DmgMeter>(setup);
}

} // namespace busbar::simulator
