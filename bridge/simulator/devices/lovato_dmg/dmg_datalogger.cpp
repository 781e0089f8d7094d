#include "simulator/devices/lovato_dmg/dmg_datalogger.hpp"

#include <algorithm>

#include "lovato_dmg/registers.hpp"
#include "simulator/core/profile_device.hpp"
#include "simulator/devices/lovato_dmg/words_within.hpp"

namespace busbar::simulator {

using namespace lovato_dmg;

namespace {

constexpr std::uint32_t flash_bytes = 0x800000;
constexpr std::int64_t week_of_quarter_hours = 672;

/// The most commonly logged measures first, then the others in the table's order.
Measures usual_measures(const MeasureTable& table, std::int64_t count) {
    std::vector<std::string> names = table.names();
    auto next = names.begin();
    for (const auto* name : {"voltage_ll", "active_power", "power_factor", "active_energy_import",
                             "reactive_power", "current_l1", "current_l2", "current_l3"}) {
        if (const auto found = std::ranges::find(names, name); found != names.end()) {
            std::rotate(next++, found, found + 1);
        }
    }
    names.resize(static_cast<std::size_t>(count));
    return table.parse(names);
}

void append(modbus::Words& words, std::uint32_t value) {
    std::ranges::copy(long_words(value), std::back_inserter(words));
}

} // namespace

DmgDatalogger::DmgDatalogger(const MeasureTable& table, const RealTimeClock& clock, Sampler sampler,
                             DeviceOptions& options)
    : table_(table), clock_(clock), sampler_(std::move(sampler)),
      shows_measures_(options.boolean("shows_measures", true)) {
    measures_ = usual_measures(table, options.integer("measures", 8, 1, datalog_slots));
    for (const Measure& measure : measures_) {
        indexes_.push_back(measure.index);
        types_.push_back(measure.type);
    }
    indexes_.resize(datalog_slots);
    types_.resize(datalog_slots);

    // If the option gives a number of records, the logger is stopped, so that the number stays the
    // same.
    const std::int64_t given = options.integer("records", -1, 0, capacity());
    stopped_ = given >= 0;
    samples_ = stopped_ ? given : week_of_quarter_hours;
    period_ = chosen_period_ =
        std::chrono::seconds(options.integer("every", samples_ > 3000 ? 60 : 900, 1, 3600));

    const DeviceTime newest = clock.time() - clock.time().time_since_epoch() % period_;
    first_time_ = newest - (samples_ - 1) * period_;
    since_first_ = clock.time() - first_time_;
}

void DmgDatalogger::advance(Duration elapsed) {
    since_first_ += elapsed;
    if (recording()) {
        samples_ = since_first_ / period_ + 1;
    }
}

std::int64_t DmgDatalogger::capacity() const {
    return flash_bytes / (4 + 4 * std::ssize(measures_));
}

std::chrono::seconds DmgDatalogger::offset_of(std::int64_t record) const {
    const std::int64_t overwritten = stops_when_full_ ? 0 : samples_ - records();
    return (overwritten + record - 1) * period_;
}

std::optional<modbus::Words> DmgDatalogger::read(modbus::Block block) const {
    switch (block.address) {
    case address::datalog_size:
    case address::datalog_found: {
        modbus::Words words = long_words(static_cast<std::uint32_t>(records()));
        append(words, flash_bytes);
        append(words, found_);
        return words_within(block, address::datalog_size, words);
    }
    case address::datalog_stop:
        return words_within(block, block.address, 1, [this](int) { return !starts_at_once_; });
    case address::datalog_erase:
        return words_within(block, block.address, 1, [this](int) { return stopped_; });
    case address::datalog_measures:
        return shows_measures_ ? words_within(block, block.address, indexes_) : std::nullopt;
    case address::datalog_types:
        return shows_measures_ ? words_within(block, block.address, types_) : std::nullopt;
    default:
        return std::nullopt;
    }
}

bool DmgDatalogger::write(modbus::Block block, const modbus::Words& values) {
    switch (block.address) {
    case address::datalog_period:
        require_valid(values.size() == 3 && values != modbus::Words(3));
        chosen_period_ = std::chrono::seconds(values[0] * 3600 + values[1] * 60 + values[2]);
        return true;
    case address::datalog_measures:
        require_valid(values.size() == datalog_slots &&
                      table_.from_registers(values, modbus::Words(datalog_slots)));
        indexes_ = values;
        return true;
    case address::datalog_types:
        require_valid(values.size() == datalog_slots && std::ranges::max(values) <= 3);
        types_ = values;
        return true;
    case address::datalog_synchronise:
        require_valid(values.size() == 2);
        return true;
    case address::datalog_find:
        require_valid(values.size() == 2);
        search(from_stamp(long_at(values)));
        return true;
    default:
        return values.size() == 1 && write_switch(block.address, values.front());
    }
}

bool DmgDatalogger::write_switch(std::uint16_t address, std::uint16_t value) {
    switch (address) {
    case address::datalog_stop:
        if (stopped_ && value == 0) {
            start();
        }
        stopped_ = value != 0;
        return true;
    case address::datalog_erase:
        if (!stopped_) {
            throw_exception(modbus::exception::device_failure);
        }
        samples_ = 0;
        return true;
    case address::datalog_when_full:
        require_valid(value <= 1);
        stops_when_full_ = value == 1;
        return true;
    case address::datalog_start:
        require_valid(value <= 6);
        starts_at_once_ = value == 1;
        return true;
    case address::datalog_enable:
        download_enabled_ = value == 1;
        return true;
    default:
        return address == address::datalog_channel || address == address::daylight_saving;
    }
}

/// New settings take effect only after the flash was erased.
void DmgDatalogger::start() {
    if (samples_ == 0) {
        measures_ = table_.from_registers(indexes_, types_).value();
        period_ = chosen_period_;
        first_time_ = clock_.time();
        since_first_ = {};
    }
}

/// The last record at or before the time.
void DmgDatalogger::search(DeviceTime time) {
    const std::int64_t record = (time - first_time_ - offset_of(1)) / period_ + 1;
    found_ = static_cast<std::uint32_t>(std::min(std::max<std::int64_t>(record, 1), records()));
}

modbus::Words DmgDatalogger::read_record(modbus::Block written, const modbus::Words& values,
                                         modbus::Block wanted) const {
    if (written.address != address::datalog_record_number || written.count != 2 ||
        wanted.address != address::datalog_record) {
        throw_exception(modbus::exception::illegal_address);
    }
    if (!download_enabled_) {
        throw_exception(modbus::exception::device_failure);
    }
    const std::int64_t record = long_at(values);
    require_valid(record >= 1 && record <= records() && wanted.count == 2 + 2 * measures_.size());

    modbus::Words words = long_words(to_stamp(first_time_ + offset_of(record)));
    for (const Measure& measure : measures_) {
        append(words, sampler_(measure, since_first_ - offset_of(record)));
    }
    return words;
}

} // namespace busbar::simulator
