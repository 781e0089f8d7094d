#include "simulator/devices/lovato_dmg/dmg.hpp"

#include <algorithm>
#include <cmath>

#include "common/lovato_id.hpp"
#include "lovato_dmg/dmg_parameter_store.hpp"
#include "lovato_dmg/registers.hpp"
#include "profile/load/profile_file.hpp"
#include "profile/profile.hpp"
#include "simulator/devices/lovato_dmg/dmg_meter.hpp"

namespace busbar::simulator {

using namespace lovato_dmg;
using namespace std::chrono_literals;

namespace {

constexpr std::uint16_t alarm_active_and_latched = 3;
constexpr std::uint16_t ct_primary = 200;

profile::ProfilePtr profile_of(DeviceSetup& setup) {
    profile::Variant variant = setup.profile->variant;
    variant.firmware = static_cast<int>(setup.options.integer("firmware", 9, 0, 255));
    return setup.profile->source->profile(variant);
}

adapters::WordOrder word_order(DeviceOptions& options) {
    return options.boolean("low_word_first", false) ? adapters::WordOrder::low_first
                                                    : adapters::WordOrder::high_first;
}

} // namespace

DmgMeter::DmgMeter(DeviceSetup& setup)
    : ProfileDevice(profile_of(setup),
                    {.functions = {3, 4, 6, 7, 16, 17, 23}, .one_register_table = true}),
      circuit_({.seed = setup.seed}),
      parameters_(parameter_table(profile().variant), word_order(setup.options)),
      wiring_faults_(static_cast<std::uint32_t>(setup.options.integer("wiring", 0, 0, 0x1FFFF))) {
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

void DmgMeter::bind_points() {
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

void DmgMeter::fill_history() {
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

void DmgMeter::dip(DeviceTime time) {
    quality_->capture_dip(time);
    events_->add(time, DmgEvents::dip_begin);
    events_->add(time, DmgEvents::dip_end);
}

std::uint32_t DmgMeter::sample(const Measure& measure, Duration ago) const {
    const auto past = circuit_.past_value(measure.point, ago);
    if (!past) { // A counter of some kind.
        return static_cast<std::uint32_t>(std::max(0.0, seconds_since(hours_from_ + ago)));
    }
    const auto point = profile().find_point(measure.point);
    const double scale = point == nullptr ? 0.01 : point->encoding.scale.to_double();
    const bool coarse = coarse_powers_ && point != nullptr && point->tag == "power";
    return static_cast<std::uint32_t>(std::llround(*past / scale / (coarse ? 10 : 1)));
}

void DmgMeter::advance(Duration elapsed) {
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

modbus::Words DmgMeter::read(modbus::Block block) {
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

void DmgMeter::write(modbus::Block block, const modbus::Words& values) {
    if (block.address == address::clock && block.count == 6 && has("clock")) {
        const auto time =
            to_device_time({values[0], values[1], values[2], values[3], values[4], values[5]});
        if (!time) {
            throw_exception(ExceptionCode::illegal_value);
        }
        clock().set(*time);
        return;
    }
    const bool taken = parameters_.write(block, values) ||
                       (datalogger_ && datalogger_->write(block, values)) ||
                       (quality_ && quality_->write(block, values)) ||
                       (block.count == 1 && write_command(block.address, values.front()));
    if (!taken) {
        throw_exception(ExceptionCode::illegal_address);
    }
    update_power_scale();
}

modbus::Words DmgMeter::write_and_read(modbus::Block written, const modbus::Words& values,
                                       modbus::Block wanted) {
    if (!datalogger_) {
        throw_exception(ExceptionCode::illegal_function);
    }
    return datalogger_->read_record(written, values, wanted);
}

modbus::Bytes DmgMeter::identity() {
    const profile::Variant& variant = profile().variant;
    if (profile().selector.holds("datalogger_only")) {
        // The manual gives no type code for these models, so use a code that no model has.
        return {4, 0, static_cast<std::uint8_t>(variant.firmware), 0, 1};
    }
    return adapters::lovato_id_reply(profile(), variant.firmware);
}

void DmgMeter::update_power_scale() {
    coarse_powers_ = has("coarse_powers") && parameters_.needs_coarse_powers();
}

std::unique_ptr<SimulatedDevice> make_dmg(DeviceSetup& setup) {
    return std::make_unique<DmgMeter>(setup);
}

} // namespace busbar::simulator
