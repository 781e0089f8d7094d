#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "ditel_micra/layout.hpp"
#include "ditel_micra/tables.hpp"
#include "simulator/core/profile_device.hpp"
#include "simulator/devices/families.hpp"
#include "simulator/plant/circuit.hpp"

namespace busbar::simulator {
namespace {

constexpr std::int64_t max_counts = 19999;
constexpr std::uint16_t setting_registers = 62;
constexpr int first_reserved = 54;
constexpr int last_reserved = 58;
constexpr std::uint16_t reset_peak = 110;
constexpr std::uint16_t reset_valley = 111;

/// An AC voltmeter on one phase, with an over-voltage and an under-voltage relay. It uses the
/// unscaled profile, so every point here is in counts.
class Micra final : public ProfileDevice {
public:
    explicit Micra(const DeviceSetup& setup)
        : ProfileDevice(setup.profile, {.functions = {3, 5, 16},
                                        .unlisted_address = modbus::exception::illegal_function}),
          circuit_({.seed = setup.unit_id}) {
        make_readable(0, setting_registers);
        for (const auto& setting : ditel_micra::settings()) {
            store(setting.code, setting.initial.count);
        }
        store("unit_id", std::min<int>(setup.unit_id, 99));
        store("setpoint_1", 2530);
        store("setpoint_1_enabled", 1);
        store("setpoint_2", 2070);
        store("setpoint_2_enabled", 1);
        store("setpoint_2_side", 1);
        set("software_version", 101);
    }

private:
    void advance(Duration elapsed) override {
        circuit_.advance(elapsed);
        const std::int64_t counts = scaled(circuit_.value("voltage_l1") * 10);
        const std::int64_t shown = std::clamp(counts, -max_counts, max_counts);
        peak_ = std::max(peak_, shown);
        valley_ = std::min(valley_, shown);
        set("display", shown);
        set("peak", peak_);
        set("valley", valley_);
        set("overrange", counts != shown);
        set("overrange_sign", counts < shown ? "negative" : "positive");
        for (const auto* limit : {"analog_output_high", "analog_output_low"}) {
            set(limit, stored(limit));
        }
        for (int number = 1; number <= 4; ++number) {
            const auto name = fmt::format("setpoint_{}", number);
            const std::int64_t setpoint = stored(name);
            const bool beyond = stored(name + "_side") == 0 ? shown >= setpoint : shown <= setpoint;
            set(name, setpoint);
            set(fmt::format("relay_{}", number), beyond && stored(name + "_enabled") != 0);
        }
    }

    /// Interpolates linearly between the two scaling points.
    std::int64_t scaled(double input) const {
        const auto at = [this](std::string_view code) { return static_cast<double>(stored(code)); };
        const double span = at("input_2") - at("input_1");
        const double share = span == 0 ? 0 : (input - at("input_1")) / span;
        return std::llround(at("display_1") + (share * (at("display_2") - at("display_1"))));
    }

    void write(modbus::Block block, const modbus::Words& values) override {
        const int last = block.address + block.count - 1;
        if (block.table == modbus::Table::coil) {
            execute(block.address, values.front() != 0);
        } else if (block.address >= setting_registers) {
            throw_exception(modbus::exception::illegal_function);
        } else if (last >= setting_registers ||
                   (block.address <= last_reserved && last >= first_reserved)) {
            throw_exception(modbus::exception::illegal_address);
        } else {
            set_words(block.address, values);
        }
    }

    void execute(std::uint16_t command, bool on) {
        if (on && command == reset_peak) {
            peak_ = -max_counts;
        } else if (on && command == reset_valley) {
            valley_ = max_counts;
        } else {
            throw_exception(modbus::exception::illegal_function);
        }
    }

    std::int64_t stored(std::string_view code) const {
        const auto& setting = ditel_micra::setting(code);
        const auto block = ditel_micra::registers_of(setting);
        return ditel_micra::unpack(setting, words(block.address, block.count)).value_or(0);
    }

    void store(std::string_view code, std::int64_t count) {
        const auto& setting = ditel_micra::setting(code);
        const auto block = ditel_micra::registers_of(setting);
        auto values = words(block.address, block.count);
        ditel_micra::pack(setting, count, values);
        set_words(block.address, values);
    }

    Circuit circuit_;
    std::int64_t peak_ = -max_counts;
    std::int64_t valley_ = max_counts;
};

} // namespace

std::unique_ptr<SimulatedDevice> make_micra(DeviceSetup& setup) {
    return std::make_unique<Micra>(setup);
}

} // namespace busbar::simulator
