#include "simulator/core/profile_device.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <span>

#include <fmt/core.h>

#include "device/session.hpp"
#include "profile/operands.hpp"
#include "simulator/core/device_setup.hpp"

namespace busbar::simulator {
namespace {

using modbus::Block;
using modbus::Table;
using modbus::Words;

/// Limits the memory that is used if a master keeps reading different blocks.
constexpr std::size_t max_cached_reads = 128;

/// Converts a getter's number to a value of the point's type.
Value to_value(const profile::Point& point, double number) {
    if (point.encoding.gives == PointType::boolean) {
        return number != 0;
    }
    if (point.encoding.gives == PointType::choice) {
        const auto& labels = point.encoding.labels;
        const auto label =
            std::ranges::find(labels, Decimal(std::llround(number)), &profile::Label::raw);
        return label == labels.end() ? Value() : Value(label->text);
    }
    static constexpr std::array powers_of_ten{1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6};
    const int decimals = std::clamp(point.info.decimals, 0, 6);
    return Decimal(std::llround(number * powers_of_ten.at(decimals)), -decimals);
}

} // namespace

void throw_exception(std::uint8_t exception) {
    throw device::ExceptionReply(exception, "a simulated exception reply");
}

void require_valid(bool valid) {
    if (!valid) {
        throw_exception(modbus::exception::illegal_value);
    }
}

std::uint16_t require_range(std::uint16_t value, int min, int max) {
    require_valid(value >= min && value <= max);
    return value;
}

void ProfileDevice::personalise(DeviceOptions& options) {
    set_from_option("serial_number", options, "serial_number");
    set_from_option("firmware_version", options, "firmware");
    const std::int64_t start = options.integer("counters", -1, 0, 1'000'000'000);
    for (const profile::Group& group : profile_->groups) {
        for (const profile::Point& point : group.points) {
            if (start >= 0 && point.info.counter) {
                start_counter_at(point, start);
            }
        }
    }
}

void ProfileDevice::set_from_option(std::string_view point, DeviceOptions& options,
                                    const std::string& key) {
    const std::string given = has(point) ? options.text(key, "") : "";
    if (given.empty()) {
        return;
    }
    const Value value =
        find(point)->info.type == PointType::number ? Value(Decimal::parse(given)) : Value(given);
    if (!value.is_null()) {
        set(point, value);
    }
    if (value.is_null() || get(point) != value) {
        throw Error(ErrorCode::bad_argument,
                    fmt::format("{}: the registers of this model cannot hold '{}'", key, given));
    }
}

void ProfileDevice::start_counter_at(const profile::Point& counter, std::int64_t start) {
    const ValueGetter total = getter_of(counter);
    if (!total) {
        set(counter.info.name, start);
        return;
    }
    // A total below the first one has been reset by a command.
    bind(counter.info.name, [total, first = total(), start] {
        const double now = total();
        return now < first ? now : now - first + static_cast<double>(start);
    });
}

std::optional<modbus::Pdu> ProfileDevice::answer(const modbus::Pdu& request, Instant now) {
    const Duration elapsed = now - last_request_.value_or(now);
    last_request_ = now;
    age_ += elapsed;
    clock_.advance(elapsed);
    if (plant_ != nullptr) {
        plant_->advance(elapsed);
    }
    advance(elapsed);

    if (request.empty() || (silent_until_ && age_ < *silent_until_)) {
        return std::nullopt;
    }
    silent_until_.reset();
    try {
        auto reply = serve(request);
        return silent_until_ ? std::nullopt : std::optional(std::move(reply));
    } catch (const device::ExceptionReply& refused) {
        return modbus::exception_reply(request.front(), refused.exception());
    }
}

modbus::Pdu ProfileDevice::serve(const modbus::Pdu& request) {
    if (std::ranges::find(rules_.functions, request.front()) == rules_.functions.end()) {
        throw_exception(modbus::exception::illegal_function);
    }
    const auto parsed = modbus::parse_request(request);
    if (parsed.exception_code != 0) {
        return modbus::exception_reply(request.front(), parsed.exception_code);
    }
    if (parsed.read && parsed.written) {
        return modbus::read_reply(parsed.function,
                                  write_and_read(*parsed.written, parsed.values, *parsed.read));
    }
    if (parsed.read) {
        const auto& limits = profile().limits;
        const bool bits = modbus::holds_bits(parsed.read->table);
        if (parsed.read->count > (bits ? limits.bits : limits.registers)) {
            throw_exception(rules_.too_many_registers);
        }
        return modbus::read_reply(parsed.function, read(*parsed.read));
    }
    if (parsed.written) {
        write(*parsed.written, parsed.values);
        return modbus::write_reply(request);
    }
    if (parsed.function == modbus::function::read_status) {
        return modbus::read_status_reply(status());
    }
    auto reply = identity();
    reply.insert(reply.begin(), parsed.function);
    return reply;
}

Words ProfileDevice::read(Block block) {
    Words values = load(block);
    for (const BoundPoint& bound : check_read(block).points) {
        overlay(block, values, bound);
    }
    return values;
}

const ProfileDevice::CachedRead& ProfileDevice::check_read(Block block) {
    const auto cached = std::ranges::find(cached_reads_, block, &CachedRead::block);
    if (cached != cached_reads_.end()) {
        return *cached;
    }
    for (int address = block.address; address < block.address + block.count; ++address) {
        const auto lists = [&](const Block& each) { return holds(each, block.table, address); };
        if (std::ranges::none_of(profile_->listed, lists) &&
            std::ranges::none_of(profile_->secrets, lists) &&
            std::ranges::none_of(extra_readable_, lists)) {
            throw_exception(rules_.unlisted_address);
        }
    }
    if (cached_reads_.size() == max_cached_reads) {
        cached_reads_.clear();
    }
    return cached_reads_.emplace_back(CachedRead{block, bound_points(block)});
}

std::vector<ProfileDevice::BoundPoint> ProfileDevice::bound_points(Block block) const {
    const auto is_touched = [&](const profile::Point* point) {
        return holds(block, point->block.table, point->block.address) ||
               holds(point->block, block.table, block.address);
    };
    std::vector<BoundPoint> points;
    std::ranges::copy_if(extra_points_, std::back_inserter(points), is_touched, &BoundPoint::point);
    for (const auto& group : profile_->groups) {
        for (const auto& point : group.points) {
            if (point.computed || !is_touched(&point)) {
                continue;
            }
            ValueGetter getter = getter_of(point);
            if (getter || point.encoding.type == profile::Type::clock) {
                points.push_back({&point, std::move(getter)});
            }
        }
    }
    return points;
}

ValueGetter ProfileDevice::getter_of(const profile::Point& point) const {
    if (getters_.contains(&point)) {
        return getters_.at(&point);
    }
    return plant_ != nullptr ? plant_->getter(point.info.name) : ValueGetter();
}

/// Encodes the point's present value into the `values` of a read that covers all or part of it.
void ProfileDevice::overlay(Block block, Words& values, const BoundPoint& bound) const {
    const profile::Point& point = *bound.point;
    const Value value =
        bound.getter ? to_value(point, bound.getter()) : Value(to_string(clock_.time()));
    auto offset = static_cast<std::uint16_t>(point.block.address - block.address);
    if (offset + point.block.count <= block.count) {
        encode(point, value, std::span(values).subspan(offset, point.block.count));
        return;
    }
    Words whole = load(point.block);
    encode(point, value, whole);
    for (const auto each : whole) {
        if (offset < block.count) {
            values[offset] = each;
        }
        ++offset;
    }
}

void ProfileDevice::encode(const profile::Point& point, const Value& value,
                           std::span<std::uint16_t> words) const {
    if (point.operands.empty()) {
        profile::encode_nearest(point.encoding, value, words);
        return;
    }
    Decimal scale = 1;
    for (const profile::Operand& operand : point.operands) {
        scale = scale * profile::factor_of(operand, get(operand.point)).value_or(1);
    }
    profile::encode_nearest(profile::rescaled(point.encoding, {.factor = scale}), value, words);
}

void ProfileDevice::write(Block block, const Words& values) {
    for (int address = block.address; address < block.address + block.count; ++address) {
        const auto writes = [&](const profile::WriteCommand& command) {
            const auto index = command.index.value_or(profile::WriteCommand::Index{});
            for (int n = 0; n <= index.last - index.first; ++n) {
                if (holds(command.block, block.table, address - (n * index.stride))) {
                    return true;
                }
            }
            return false;
        };
        if (std::ranges::none_of(profile_->commands, writes)) {
            throw_exception(rules_.unlisted_address);
        }
    }
    store(block.table, block.address, values);
}

Words ProfileDevice::write_and_read(Block written, const Words& values, Block wanted) {
    write(written, values);
    return read(wanted);
}

const profile::Point* ProfileDevice::find(std::string_view name) const {
    const auto* point = profile_->find_point(name).get();
    const bool in_registers =
        point != nullptr && (!point->computed || point->is_from(profile::Operand::Role::count));
    return in_registers ? point : nullptr;
}

void ProfileDevice::set(std::string_view point, const Value& value) {
    if (const auto* found = find(point)) {
        Words values = load(found->block);
        encode(*found, value, values);
        store(found->block.table, found->block.address, values);
        bind(point, {});
    }
}

Value ProfileDevice::get(std::string_view point) const {
    const auto* found = find(point);
    return found == nullptr ? Value() : profile::decode(found->encoding, load(found->block));
}

void ProfileDevice::bind(std::string_view point, ValueGetter getter) {
    if (const auto* found = find(point)) {
        const auto [place, added] = getters_.try_emplace(found);
        if (added || getter || place->second) {
            cached_reads_.clear();
        }
        place->second = std::move(getter);
    }
}

void ProfileDevice::add_point(const profile::Point& point, ValueGetter getter) {
    extra_readable_.push_back(point.block);
    extra_points_.push_back({&point, std::move(getter)});
}

void ProfileDevice::offer_everything() {
    for (const profile::WriteCommand& command : profile_->commands) {
        for (const profile::WriteCommand::Offer& offer : command.offers) {
            set(offer.point, true);
        }
    }
    for (const profile::Group& group : profile_->groups) {
        for (const std::size_t position : group.counted) {
            const profile::Point& list = group.points[position];
            set(list.operands.front().point, Decimal(list.encoding.flags.size()));
        }
    }
}

void ProfileDevice::make_readable(std::uint16_t address, std::uint16_t count) {
    extra_readable_.push_back({Table::holding, address, count});
}

Words ProfileDevice::words(std::uint16_t address, std::uint16_t count) const {
    return load({Table::holding, address, count});
}

void ProfileDevice::set_words(std::uint16_t address, const Words& values) {
    store(Table::holding, address, values);
}

/// Whether the block holds that register. A block may wrap past FFFFH.
bool ProfileDevice::holds(Block block, Table table, int address) const {
    return key_of(block.table, 0) == key_of(table, 0) &&
           static_cast<std::uint16_t>(address - block.address) < block.count;
}

/// One number for the table in which the device stores the register, and its address.
std::uint32_t ProfileDevice::key_of(Table table, int address) const {
    const Table stored =
        rules_.one_register_table && table == Table::input ? Table::holding : table;
    return static_cast<std::uint32_t>(stored) << 16U | static_cast<std::uint16_t>(address);
}

Words ProfileDevice::load(Block block) const {
    Words values(block.count);
    for (int offset = 0; offset < block.count; ++offset) {
        const auto found = registers_.find(key_of(block.table, block.address + offset));
        values[offset] = found == registers_.end() ? std::uint16_t{0} : found->second;
    }
    return values;
}

void ProfileDevice::store(Table table, std::uint16_t address, const Words& values) {
    for (const auto value : values) {
        registers_[key_of(table, address++)] = value;
    }
}

} // namespace busbar::simulator
