#include <map>

#include "simulator/core/profile_device.hpp"
#include "simulator/devices/families.hpp"
#include "simulator/plant/circuit.hpp"
#include "sunspec/placement.hpp"

namespace busbar::simulator {
namespace {

using sunspec::Model;

constexpr std::uint16_t common_length = 66;
constexpr std::uint16_t length_of_two_inputs = 8 + (2 * 20);
constexpr std::uint16_t offset_of_input_count = 8;
constexpr double efficiency = 0.97;
constexpr double string_voltage = 620;

/// The finest powers of ten at which the simulated values fit their registers.
const std::map<std::string, int>& finest_exponents() {
    static const std::map<std::string, int> exponents{
        {"current_sf", -2},       {"voltage_sf", -1},       {"frequency_sf", -2},
        {"active_power_sf", 0},   {"apparent_power_sf", 0}, {"reactive_power_sf", 0},
        {"power_factor_sf", -2},  {"dc_current_sf", -2},    {"dc_voltage_sf", -1},
        {"dc_power_sf", 0},       {"temperature_sf", -1},   {"input_current_sf", -2},
        {"input_voltage_sf", -1}, {"input_power_sf", 0}};
    return exponents;
}

sunspec::Subdevice chain_from(DeviceOptions& options) {
    const bool meter = options.boolean("meter", false);
    const bool floats = options.boolean("float", false);
    const auto phases = options.integer("phases", 3, 1, 3);
    const auto base = options.integer("base", sunspec::usual_base, 0, 50000);
    auto next = static_cast<int>(base + sunspec::header_size);
    const auto append = [&](std::int64_t id, std::uint16_t length) {
        const Model model{static_cast<std::uint16_t>(id), length, static_cast<std::uint16_t>(next)};
        next = model.end();
        return model;
    };
    sunspec::Subdevice chain{.common = append(sunspec::common_id, common_length)};
    if (meter) {
        chain.main = floats ? append(210 + phases, 124) : append(200 + phases, 105);
    } else {
        chain.main = floats ? append(110 + phases, 60) : append(100 + phases, 50);
        chain.mppt = append(sunspec::mppt_id, length_of_two_inputs);
    }
    return chain;
}

/// A solar inverter with two strings, or a meter. It gives its power factor as the standard says.
class SunSpecDevice final : public ProfileDevice {
public:
    SunSpecDevice(DeviceSetup& setup, const sunspec::Subdevice& chain)
        : ProfileDevice(setup.profile, {.functions = {3}}),
          circuit_({.current = 12,
                    .cos_phi = chain.main.is_meter() ? 0.92 : 0.99,
                    .seed = setup.unit_id}),
          phases_(chain.main.id % 10),
          changing_scales_(setup.options.boolean("changing_scales", false)) {
        write_chain(chain);
        set("manufacturer", "Busbar");
        set("product", chain.main.is_meter() ? "Simulated meter" : "Simulated inverter");
        set("version", "1.0");
        set_from_option("version", setup.options, "firmware");
        set("serial_number", "SIM" + std::to_string(setup.unit_id));
        set_exponents(0);
        attach(circuit_);
        bind_ac_side(chain.main);
        if (chain.main.is_inverter()) {
            bind_inverter();
        }
    }

private:
    void write_chain(const sunspec::Subdevice& chain) {
        const auto base = static_cast<std::uint16_t>(chain.common->address - sunspec::header_size);
        const auto end = static_cast<std::uint16_t>(chain.mppt.value_or(chain.main).end());
        make_readable(base, static_cast<std::uint16_t>(end + sunspec::header_size - base));
        set_words(base, sunspec::marker());
        for (const std::optional<Model>& model : {chain.common, {chain.main}, chain.mppt}) {
            if (model) {
                set_words(model->address, {model->id, model->length});
            }
        }
        set_words(end, {sunspec::end_id, 0});
        if (chain.mppt) {
            set_word(chain.mppt->address + offset_of_input_count, 2);
        }
    }

    /// The sum of a quantity over the phases that the device has.
    ValueGetter total(const std::string& quantity, double factor = 1) const {
        std::vector<ValueGetter> getters;
        for (int phase = 1; phase <= phases_; ++phase) {
            getters.push_back(circuit_.getter(quantity + "_l" + std::to_string(phase)));
        }
        return [getters, factor] {
            double sum = 0;
            for (const ValueGetter& getter : getters) {
                sum += getter();
            }
            return sum * factor;
        };
    }

    void bind_ac_side(const Model& main) {
        for (const char* name : {"active_power", "reactive_power", "apparent_power",
                                 "active_energy_import", "active_energy_export"}) {
            bind(name, total(name));
        }
        bind("current_total", total("current"));
        bind("quadrant_1", total("reactive_energy_import"));
        bind("apparent_energy_import", total("apparent_energy"));
        const double unit = main.is_meter() && main.has_floats() ? 1 : 100;
        bind("power_factor", total("power_factor", unit / phases_));
        for (const char* name : {"power_factor_l1", "power_factor_l2", "power_factor_l3"}) {
            bind(name, [factor = circuit_.getter(name), unit] { return factor() * unit; });
        }
    }

    /// What the circuit would draw is what the inverter produces.
    void bind_inverter() {
        bind("active_energy_export", total("active_energy_import"));
        for (const std::string input : {"", "_1", "_2"}) {
            const double share = (input.empty() ? 1 : 0.5) / efficiency;
            bind("dc_power" + input, total("active_power", share));
            bind("dc_current" + input, total("active_power", share / string_voltage));
            bind("dc_voltage" + input, [] { return string_voltage; });
            bind("dc_energy" + input, total("active_energy_import", share));
            set("dc_name" + input, "String" + input);
        }
        bind("cabinet_temperature", [] { return 38; });
        bind("heat_sink_temperature", [] { return 47; });
        set("transformer_temperature", nullptr);
        set("other_temperature", nullptr);
        set("state", "producing");
    }

    void set_exponents(int coarser) {
        for (const auto& [name, exponent] : finest_exponents()) {
            set(name, exponent + coarser);
        }
    }

    void advance(Duration /*elapsed*/) override {
        if (changing_scales_) {
            set_exponents(++requests_ % 7 < 3 ? 1 : 0);
        }
    }

    Circuit circuit_;
    int phases_;
    bool changing_scales_;
    unsigned requests_ = 0;
};

} // namespace

std::unique_ptr<SimulatedDevice> make_sunspec(DeviceSetup& setup) {
    const sunspec::Subdevice chain = chain_from(setup.options);
    setup.profile = sunspec::profile_for({.models = chain});
    return std::make_unique<SunSpecDevice>(setup, chain);
}

} // namespace busbar::simulator
