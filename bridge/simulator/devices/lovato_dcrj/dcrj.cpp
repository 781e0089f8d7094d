#include <algorithm>
#include <cmath>
#include <numbers>

#include <fmt/core.h>

#include "lovato_dcrj/dcrj_id.hpp"
#include "lovato_dcrj/dcrj_parameter_store.hpp"
#include "lovato_dcrj/event_log.hpp"
#include "simulator/core/profile_device.hpp"
#include "simulator/devices/families.hpp"
#include "simulator/plant/capacitor_bank.hpp"

namespace busbar::simulator {
namespace {

namespace event_log = lovato_dcrj::event_log;

constexpr double step_power = 12'500;

// Wire addresses.
constexpr std::uint16_t clock_register = 0x1400 - 1;
constexpr std::uint16_t clock_fields = 7;
constexpr std::uint16_t setpoint_register = 0x200D - 1;
enum DcrjCommand : std::uint16_t {
    change_mode = 0x3000 - 1,
    restart = 0x3001 - 1,
    factory_defaults = 0x3002 - 1,
    save = 0x3004 - 1,
    connect_step = 0x3005 - 1,
    disconnect_step = 0x3006 - 1,
    lock_keys = 0x3007 - 1,
    adopt_clock = 0x3008 - 1,
    clear = 0x300A - 1,
};

/// The bits of `clear`. Each bit logs an event whose code is `first_cleared` plus the bit's number.
enum ClearBit : int {
    max_voltage = 0,
    max_current = 1,
    max_overload = 3,
    max_temperature = 5,
    step_operations = 6,
    step_times = 7,
    whole_log = 8,
    last_logged = 9,
};

enum DcrjEvent : int {
    power_on = 1,
    went_manual = 3,
    went_automatic = 4,
    setpoint_changed = 5,
    keys_unlocked = 12,
    defaults_restored = 14,
    restarted = 15,
    first_cleared = 20,
    first_alarm_began = 41,
};

std::uint16_t two_bytes(int high, int low) {
    return static_cast<std::uint16_t>((high << 8) | low);
}

/// A DCRJ8 or DCRJ12 on a capacitor bank. docs/simulator.md lists its options.
class Dcrj final : public ProfileDevice {
public:
    explicit Dcrj(DeviceSetup& setup)
        : ProfileDevice(setup.profile, {.functions = {4, 6, 7, 17}, .one_register_table = true}),
          parameters_(&lovato_dcrj::parameters_of(setup.model)),
          steps_(lovato_dcrj::steps_of(*setup.profile->type_code)),
          bank_(steps_, step_power, setup.unit_id) {
        make_readable(event_log::first_slot, event_log::slots * event_log::words_in_slot);
        make_readable(event_log::pointer, 2);
        for (const auto& parameter : *parameters_) {
            make_readable(parameter.address, 1);
        }
        load_defaults();
        if (setup.options.boolean("fan", false)) {
            set_word(coefficient(steps_).address, 0);
        }
        save_parameters();
        set_word(setpoint_register, 95);
        bind_measures();
        fill_log(setup.options.integer("log", 2, 0, 1000));
        if (const auto alarm = setup.options.text("alarm", ""); !alarm.empty()) {
            raise(alarm);
        }
    }

private:
    void fill_log(std::int64_t entries) {
        for (auto left = entries; left > 0; --left) {
            const int change = left % 2 == 0 ? went_manual : went_automatic;
            log(left == entries ? power_on : change, clock().time() - std::chrono::hours(left));
        }
    }

    void raise(const std::string& alarm) {
        const auto& codes = profile().find_point("alarms")->encoding.flags;
        const auto found = std::ranges::find(codes, alarm);
        if (found == codes.end()) {
            throw Error(ErrorCode::bad_argument, fmt::format("a DCRJ has no alarm '{}'", alarm));
        }
        set("alarms", std::vector{alarm});
        log(first_alarm_began + static_cast<int>(found - codes.begin()));
    }

    void bind_measures() {
        attach(bank_);
        const auto& circuit = bank_.circuit();
        const auto temperature = [this, celsius = bank_.getter("temperature")] {
            return saved("P.24") == 0 ? celsius() : (celsius() * 1.8) + 32;
        };
        const auto overload = [thd = circuit.getter("thd_voltage_ll")] { return 100 + thd(); };
        bind("temperature", temperature);
        bind("temperature_internal", temperature);
        bind("temperature_external", [temperature] { return temperature() - 5; });
        bind("temperature_max", [this, temperature] { return highest(hottest_, temperature()); });
        for (const auto* phases : {"", "_l1_l2", "_l2_l3", "_l3_l1"}) {
            bind(std::string("capacitor_overload") + phases, overload);
        }
        bind("capacitor_overload_max", [this, overload] { return highest(overload_, overload()); });
        bind("load", [this] { return bank_.circuit().value("reactive_power") < 0 ? 1 : 0; });
        bind("power_factor_weekly", circuit.getter("power_factor_average"));
        bind("correction_reactive_power", bank_.getter("delta_reactive_power"));
        bind("phase_angle", [cos_phi = circuit.getter("cos_phi")] {
            return std::acos(std::min(1.0, cos_phi())) * 180 / std::numbers::pi;
        });
        for (int step = 1; step <= steps_; ++step) {
            bind(fmt::format("output_{}", step), bank_.getter(fmt::format("step_{}_state", step)));
        }
    }

    static double highest(double& kept, double now) { return kept = std::max(kept, now); }

    std::uint8_t status() override {
        const unsigned setup_by_hand_and_three_voltages = 0x88;
        const Value alarms = get("alarms");
        return static_cast<std::uint8_t>(
            setup_by_hand_and_three_voltages | (bank_.automatic() ? 0 : 0x01) |
            (alarms.items().empty() ? 0 : 0x02) | (saved("P.24") << 2) | (saved("P.14") << 5));
    }

    /// Without a byte count, as the manual prints it.
    modbus::Bytes identity() override {
        return {static_cast<std::uint8_t>(*profile().type_code), 3, relay_function(steps_ - 1),
                relay_function(steps_)};
    }

    /// P.06 counts fan, open and closed alarm contact from 0; function 17 counts them from 3 down.
    std::uint8_t relay_function(int step) const {
        return static_cast<std::uint8_t>(std::max(0, 3 - saved(coefficient(step).code)));
    }

    void write(modbus::Block block, const modbus::Words& values) override {
        const std::uint16_t value = values.front();
        const auto parameter =
            std::ranges::find(*parameters_, block.address, &adapters::Parameter::address);
        if (parameter != parameters_->end()) {
            require_valid(parameter->allows(value));
            set_word(block.address, value);
        } else if (block.address >= clock_register &&
                   block.address < clock_register + clock_fields) {
            set_word(block.address, value);
        } else if (block.address == setpoint_register) {
            set_word(block.address, require_range(value, 80, 120));
            bank_.set_target((100 - std::abs(value - 100)) / 100.0, value > 100);
            log(setpoint_changed);
        } else {
            execute(block.address, value);
        }
    }

    void execute(std::uint16_t address, std::uint16_t value) {
        switch (address) {
        case change_mode:
            bank_.set_automatic(require_range(value, 0, 2) == 0 ? !bank_.automatic() : value == 2);
            return log(bank_.automatic() ? went_automatic : went_manual);
        case restart:
            require_valid(value == 1);
            load_saved();
            return log(restarted);
        case factory_defaults:
            require_valid(value == 1);
            load_defaults();
            save_parameters();
            return log(defaults_restored);
        case save:
            require_range(value, 0, 1);
            return save_parameters();
        case connect_step:
        case disconnect_step:
            return bank_.switch_step(require_range(value, 1, steps_) - 1, address == connect_step);
        case lock_keys:
            return log(keys_unlocked + require_range(value, 0, 1));
        case adopt_clock:
            require_valid(value == 1);
            return adopt_written_time();
        case clear:
            return clear_values(require_range(value, 0, 0x7FF));
        default:
            throw_exception(modbus::exception::illegal_address);
        }
    }

    void clear_values(unsigned bits) {
        const auto is_set = [bits](int bit) { return ((bits >> bit) & 1U) != 0; };
        if (is_set(max_voltage)) {
            bank_.circuit().reset_max("voltage");
        }
        if (is_set(max_current)) {
            bank_.circuit().reset_max("current");
        }
        overload_ = is_set(max_overload) ? 0 : overload_;
        hottest_ = is_set(max_temperature) ? 0 : hottest_;
        if (is_set(step_operations)) {
            bank_.reset_operations();
        }
        if (is_set(step_times)) {
            bank_.reset_times();
        }
        if (is_set(whole_log)) {
            set_words(event_log::first_slot,
                      modbus::Words(event_log::slots * event_log::words_in_slot));
            logged_ = 0;
        }
        for (int bit = 0; bit <= last_logged; ++bit) {
            if (is_set(bit)) {
                log(first_cleared + bit);
            }
        }
    }

    void adopt_written_time() {
        const auto fields = words(clock_register, clock_fields);
        const auto time = to_device_time(
            {2000 + fields[6], fields[4], fields[3], fields[2], fields[1], fields[0]});
        if (!time) {
            throw_exception(modbus::exception::device_failure);
        }
        clock().set(*time);
    }

    void log(int code) { log(code, clock().time()); }

    void log(int code, DeviceTime time) {
        const auto [year, month, day, hour, minute, second] = to_calendar(time);
        const int slot = logged_++ % event_log::slots;
        set_words(
            static_cast<std::uint16_t>(event_log::first_slot + (slot * event_log::words_in_slot)),
            {two_bytes(hour, minute), two_bytes(second, day), two_bytes(month, year % 100),
             two_bytes(0, code)});
        set_words(event_log::pointer,
                  {two_bytes(0, slot), two_bytes(0, std::min(logged_, event_log::slots - 1))});
    }

    const adapters::Parameter& coefficient(int step) const {
        return *find_parameter(*parameters_, fmt::format("P.06.{:02}", step));
    }

    /// The value of a parameter that is in effect, which is the value that was last saved.
    int saved(const std::string& code) const { return saved_.at(code); }

    void load_defaults() {
        for (const auto& parameter : *parameters_) {
            set_words(parameter.address, to_words(parameter, parameter.initial));
        }
    }

    void load_saved() {
        for (const auto& parameter : *parameters_) {
            set_word(parameter.address, saved_.at(parameter.code));
        }
    }

    void save_parameters() {
        for (const auto& parameter : *parameters_) {
            saved_[parameter.code] = word(parameter.address);
        }
        bank_.set_reconnection_time(std::chrono::seconds(saved("P.04")));
    }

    const adapters::ParameterTable* parameters_;
    int steps_;
    CapacitorBank bank_;
    std::map<std::string, std::uint16_t> saved_;
    int logged_ = 0;
    double hottest_ = 0;
    double overload_ = 0;
};

} // namespace

std::unique_ptr<SimulatedDevice> make_dcrj(DeviceSetup& setup) {
    return std::make_unique<Dcrj>(setup);
}

} // namespace busbar::simulator
