#include "simulator/core/profile_device.hpp"

#include <algorithm>
#include <exception>
#include <span>

#include "modbus/pdu.hpp"
#include "simulator/core/point_bindings.hpp"
#include "simulator/core/register_file.hpp"

namespace busbar::simulator {
namespace {

using modbus::Block;
using modbus::Table;
using modbus::Words;

/// Limits the memory that is used if a master keeps reading different blocks.
constexpr std::size_t max_cached_reads = 128;

class ExceptionReply : public std::exception {
public:
    explicit ExceptionReply(ExceptionCode code) : code_(code) {}
    std::uint8_t code() const { return static_cast<std::uint8_t>(code_); }

private:
    ExceptionCode code_;
};

struct BoundPoint {
    const profile::Point* point = nullptr;
    ValueGetter getter; ///< Empty for a clock.
};

/// A read that passed the address check, and the points to refresh when it is repeated.
struct CachedRead {
    Block block;
    std::vector<BoundPoint> points;
};

Value present_value(const BoundPoint& bound, const RealTimeClock& clock) {
    return bound.getter ? to_value(*bound.point, bound.getter()) : Value(to_string(clock.time()));
}

} // namespace

void throw_exception(ExceptionCode exception) {
    throw ExceptionReply(exception);
}

struct ProfileDevice::Impl {
    profile::ProfilePtr profile;
    ProtocolRules rules;
    RegisterFile registers;
    PointBindings bindings;
    std::vector<Block> extra_readable;
    std::vector<CachedRead> cached_reads;
    std::optional<Instant> last_request;
    std::optional<Duration> silent_until; ///< Compared with `age()`.

    /// The table in which the device stores the registers of `table`.
    Table storage_table(Table table) const {
        return rules.one_register_table && table == Table::input ? Table::holding : table;
    }

    Block storage_block(Block block) const {
        return {storage_table(block.table), block.address, block.count};
    }

    bool is_readable(Table table, int address) const {
        const auto holds = [&](const Block& block) {
            return storage_table(block.table) == table && covers(block, address);
        };
        return std::ranges::any_of(profile->listed, holds) ||
               std::ranges::any_of(profile->secrets, holds) ||
               std::ranges::any_of(extra_readable, holds);
    }

    bool accepts_write(Table table, int address) const {
        return std::ranges::any_of(profile->commands, [&](const profile::WriteCommand& command) {
            const auto index = command.index.value_or(profile::WriteCommand::Index{});
            for (int n = 0; n <= index.last - index.first; ++n) {
                if (storage_table(command.block.table) == table &&
                    covers(command.block, address - (n * index.stride))) {
                    return true;
                }
            }
            return false;
        });
    }

    std::optional<BoundPoint> binding_of(const profile::Point& point) const {
        auto getter = bindings.find(point);
        if (!getter && point.encoding.type != profile::Type::clock) {
            return std::nullopt;
        }
        return BoundPoint{&point, std::move(getter)};
    }

    std::vector<BoundPoint> bound_points(Block block) const {
        std::vector<BoundPoint> points;
        for (const auto& group : profile->groups) {
            for (const auto& point : group.points) {
                const bool touched =
                    !point.computed && storage_table(point.block.table) == block.table &&
                    (covers(block, point.block.address) || covers(point.block, block.address));
                if (auto entry = touched ? binding_of(point) : std::nullopt) {
                    points.push_back(std::move(*entry));
                }
            }
        }
        return points;
    }

    const CachedRead& check_read(Block block) {
        const auto cached = std::ranges::find(cached_reads, block, &CachedRead::block);
        if (cached != cached_reads.end()) {
            return *cached;
        }
        for (int offset = 0; offset < block.count; ++offset) {
            if (!is_readable(block.table, block.address + offset)) {
                throw_exception(rules.unlisted_address);
            }
        }
        if (cached_reads.size() == max_cached_reads) {
            cached_reads.clear();
        }
        return cached_reads.emplace_back(CachedRead{block, bound_points(block)});
    }

    Words encoded(const profile::Point& point, const Value& value) const {
        auto values = registers.read(storage_block(point.block));
        profile::encode_nearest(point.encoding, value, values);
        return values;
    }

    /// Encodes the value into the `values` of a read that covers all or part of the point.
    void overlay(Block block, Words& values, const profile::Point& point,
                 const Value& value) const {
        const std::size_t start = static_cast<std::uint16_t>(point.block.address - block.address);
        if (start + point.block.count <= values.size()) {
            profile::encode_nearest(point.encoding, value,
                                    std::span(values).subspan(start, point.block.count));
            return;
        }
        auto offset = static_cast<std::uint16_t>(start);
        for (const auto word : encoded(point, value)) {
            if (offset < values.size()) {
                values[offset] = word;
            }
            ++offset;
        }
    }

    const profile::Point* find(std::string_view name) const {
        const auto* point = profile->find_point(name).get();
        return point != nullptr && !point->computed ? point : nullptr;
    }
};

ProfileDevice::ProfileDevice(std::shared_ptr<const profile::Profile> profile, ProtocolRules rules)
    : impl_(std::make_unique<Impl>()) {
    impl_->profile = std::move(profile);
    impl_->rules = std::move(rules);
}

ProfileDevice::~ProfileDevice() = default;

std::optional<modbus::Pdu> ProfileDevice::answer(const modbus::Pdu& request, Instant now) {
    const Duration elapsed = now - impl_->last_request.value_or(now);
    impl_->last_request = now;
    age_ += elapsed;
    clock_.advance(elapsed);
    impl_->bindings.advance(elapsed);
    advance(elapsed);

    if (request.empty() || (impl_->silent_until && age_ < *impl_->silent_until)) {
        return std::nullopt;
    }
    impl_->silent_until.reset();
    try {
        auto reply = serve(request);
        return impl_->silent_until ? std::nullopt : std::optional(std::move(reply));
    } catch (const ExceptionReply& refused) {
        return modbus::exception_reply(request.front(), refused.code());
    }
}

modbus::Pdu ProfileDevice::serve(const modbus::Pdu& request) {
    const auto& rules = impl_->rules;
    if (std::ranges::find(rules.functions, request.front()) == rules.functions.end()) {
        throw_exception(ExceptionCode::illegal_function);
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
            throw_exception(rules.too_many_registers);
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
    block = impl_->storage_block(block);
    const auto& cached = impl_->check_read(block);
    auto values = impl_->registers.read(block);
    for (const auto& bound : cached.points) {
        impl_->overlay(block, values, *bound.point, present_value(bound, clock_));
    }
    return values;
}

void ProfileDevice::write(Block block, const Words& values) {
    for (int offset = 0; offset < block.count; ++offset) {
        if (!impl_->accepts_write(block.table, block.address + offset)) {
            throw_exception(impl_->rules.unlisted_address);
        }
    }
    impl_->registers.write(block.table, block.address, values);
}

Words ProfileDevice::write_and_read(Block written, const Words& values, Block wanted) {
    write(written, values);
    return read(wanted);
}

bool ProfileDevice::has(std::string_view point) const {
    return impl_->find(point) != nullptr;
}

void ProfileDevice::set(std::string_view point, const Value& value) {
    if (const auto* found = impl_->find(point)) {
        impl_->registers.write(impl_->storage_table(found->block.table), found->block.address,
                               impl_->encoded(*found, value));
        bind(point, {});
    }
}

Value ProfileDevice::get(std::string_view point) {
    const auto* found = impl_->find(point);
    if (found == nullptr) {
        return {};
    }
    const auto bound = impl_->binding_of(*found);
    return profile::decode(found->encoding,
                           bound ? impl_->encoded(*found, present_value(*bound, clock_))
                                 : impl_->registers.read(impl_->storage_block(found->block)));
}

std::uint16_t ProfileDevice::word(std::uint16_t address) const {
    return words(address, 1).front();
}

Words ProfileDevice::words(std::uint16_t address, std::uint16_t count) const {
    return impl_->registers.read({Table::holding, address, count});
}

void ProfileDevice::set_word(std::uint16_t address, std::uint16_t value) {
    set_words(address, {value});
}

void ProfileDevice::set_words(std::uint16_t address, const Words& values) {
    impl_->registers.write(Table::holding, address, values);
}

void ProfileDevice::make_readable(std::uint16_t address, std::uint16_t count) {
    impl_->extra_readable.push_back({Table::holding, address, count});
}

void ProfileDevice::attach(PlantModel& model, std::string prefix) {
    impl_->bindings.attach(model, std::move(prefix));
    impl_->cached_reads.clear();
}

void ProfileDevice::bind(std::string_view point, ValueGetter getter) {
    const auto* found = impl_->find(point);
    if (found != nullptr && impl_->bindings.bind(*found, std::move(getter))) {
        impl_->cached_reads.clear();
    }
}

void ProfileDevice::stop_answering(Duration duration) {
    impl_->silent_until = age_ + duration;
}

const profile::Profile& ProfileDevice::profile() const {
    return *impl_->profile;
}

} // namespace busbar::simulator
