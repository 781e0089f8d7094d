#include <cmath>

#include <fmt/core.h>

#include "common/device_text.hpp"
#include "profile/load/profile_file.hpp"
#include "simulator/core/menu_device.hpp"
#include "simulator/devices/families.hpp"
#include "simulator/plant/capacitor_bank.hpp"

namespace busbar::simulator {
namespace {

constexpr int max_steps = 32;
constexpr double power_of_a_step = 12'500;

profile::ProfilePtr with_three_phases(const profile::Profile& profile) {
    profile::Variant variant = profile.variant;
    variant.options["phases"] = "3";
    return profile.source->profile(variant);
}

/// An 8BGA. It has the options of a MenuDevice, `steps`, which is the number of fitted steps, and
/// `phases`, which is the number of current inputs.
class Icar final : public MenuDevice {
public:
    explicit Icar(DeviceSetup& setup)
        : MenuDevice(setup, traits_of(setup)), three_phases_(with_three_phases(*setup.profile)),
          bank_(static_cast<std::size_t>(setup.options.integer("steps", 8, 1, max_steps)),
                power_of_a_step, setup.unit_id) {
        attach(bank_);
        for (const char* name : {"sin_phi", "tan_phi", "load"}) {
            bind(name, getter_for(name));
        }
        if (setup.options.integer("phases", 1, 1, 3) == 3) {
            wire_three_phases();
        }
        for (auto step = bank_.step_count() + 1; step <= max_steps; ++step) {
            set(fmt::format("step_{}_state", step), "unused");
        }
        bind("temperature_max", [this] { return hottest_; });
        hottest_ = temperature_() + 6;
    }

private:
    static MenuTraits traits_of(const DeviceSetup& setup) {
        return {.firmware = 4,
                .periodic_alarm = "A12",
                .defaults = {{{1, 0, 9}, adapters::text_to_words("CAPACITOR BANK", 10)},
                             {{2, 0, 1}, {400}},
                             {{2, 0, 7}, {0, 1250}},
                             {{16, 1, 1}, {setup.unit_id}}},
                .pointer_wraps_to = 1,
                .answers_saves = false};
    }

    void wire_three_phases() {
        for (const profile::Point& point : three_phases_->groups.front().points) {
            if (!has(point.info.name)) {
                add_point(point, getter_for(point.info.name));
            }
        }
        for (const profile::Point& point : profile().groups.front().points) {
            if (point.tag == "one_input") {
                bind(point.info.name, [] { return 0; });
            }
        }
    }

    ValueGetter getter_for(const std::string& name) const {
        const bool is_load = name.starts_with("load");
        if (!is_load && !name.starts_with("sin_phi") && !name.starts_with("tan_phi")) {
            return bank_.getter(name);
        }
        const std::string phase = name.substr(std::min(name.rfind("_l"), name.size()));
        const ValueGetter active = bank_.getter("active_power" + phase);
        const ValueGetter reactive = bank_.getter("reactive_power" + phase);
        if (is_load) {
            return [=] { return reactive() < 0 ? 0 : 1; };
        }
        return [=, sine = name.starts_with("sin")] {
            const double angle = std::atan2(reactive(), active());
            return sine ? std::sin(angle) : std::tan(angle);
        };
    }

    void tick(Duration /*elapsed*/) override { hottest_ = std::max(hottest_, temperature_()); }

    void command(std::uint16_t address, std::uint16_t value) override {
        if (address == wire(0x2F00)) {
            bank_.set_automatic(require_range(value, 1, 2) == 2);
        } else if (address == wire(0x2FF0)) {
            run_menu_command(value);
        } else {
            MenuDevice::command(address, value);
        }
    }

    void run_menu_command(std::uint16_t value) {
        require_range(value, 1, 18);
        if (value == 4) {
            hottest_ = temperature_();
        } else if (value == 6) {
            bank_.reset_times();
        } else if (value == 7) {
            bank_.reset_operations();
        } else if (value == 11) {
            clear_log();
        } else if (value == 12) {
            load_defaults();
        } else if (value == 13) {
            store_backup();
        } else if (value == 14) {
            load_backup();
        }
        log(800 + value - 1, fmt::format("COMMAND C{:02}", value));
    }

    profile::ProfilePtr three_phases_;
    CapacitorBank bank_;
    ValueGetter temperature_ = bank_.getter("temperature");
    double hottest_ = 0;
};

} // namespace

std::unique_ptr<SimulatedDevice> make_icar(DeviceSetup& setup) {
    return std::make_unique<Icar>(setup);
}

} // namespace busbar::simulator
