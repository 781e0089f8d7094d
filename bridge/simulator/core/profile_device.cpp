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

/// A master that asks for ever new blocks must not make the unit grow.
constexpr std::size_t most_remembered_reads = 128;

class Refused : public std::exception {
public:
    explicit Refused(Exception code) : code_(code) {}
    std::uint8_t code() const { return static_cast<std::uint8_t>(code_); }

private:
    Exception code_;
};

struct FedPoint {
    const profile::Point* point = nullptr;
    ValueGetter feed; ///< Empty for a clock.
};

/// A read that was allowed, with the points to refresh when it comes again.
struct KnownRead {
    Block block;
    std::vector<FedPoint> points;
};

Value present_value(const FedPoint& fed, const RealTimeClock& clock) {
    return fed.feed ? to_value(*fed.point, fed.feed()) : Value(to_string(clock.time()));
}

} // namespace

void refuse(Exception exception) {
    throw Refused(exception);
}

struct ProfileDevice::Impl {
    profile::ProfilePtr profile;
    Dialect dialect;
    RegisterFile registers;
    PointBindings feeds;
    std::vector<Block> also_listed;
    std::vector<KnownRead> known_reads;
    std::optional<Instant> last_request;
    std::optional<Duration> silent_until; ///< By the unit's age.

    /// Where the unit keeps that table.
    Table home(Table table) const {
        return dialect.one_register_table && table == Table::input ? Table::holding : table;
    }

    Block at_home(Block block) const { return {home(block.table), block.address, block.count}; }

    bool lists(Table table, int address) const {
        const auto holds = [&](const Block& block) {
            return home(block.table) == table && covers(block, address);
        };
        return std::ranges::any_of(profile->listed, holds) ||
               std::ranges::any_of(profile->secrets, holds) ||
               std::ranges::any_of(also_listed, holds);
    }

    bool takes_write(Table table, int address) const {
        return std::ranges::any_of(profile->commands, [&](const profile::WriteCommand& command) {
            const auto index = command.index.value_or(profile::WriteCommand::Index{});
            for (int n = 0; n <= index.last - index.first; ++n) {
                if (home(command.block.table) == table &&
                    covers(command.block, address - (n * index.stride))) {
                    return true;
                }
            }
            return false;
        });
    }

    std::optional<FedPoint> fed(const profile::Point& point) const {
        auto feed = feeds.find(point);
        if (!feed && point.encoding.type != profile::Type::clock) {
            return std::nullopt;
        }
        return FedPoint{&point, std::move(feed)};
    }

    std::vector<FedPoint> fed_points(Block block) const {
        std::vector<FedPoint> points;
        for (const auto& group : profile->groups) {
            for (const auto& point : group.points) {
                const bool touched =
                    !point.computed && home(point.block.table) == block.table &&
                    (covers(block, point.block.address) || covers(point.block, block.address));
                if (auto entry = touched ? fed(point) : std::nullopt) {
                    points.push_back(std::move(*entry));
                }
            }
        }
        return points;
    }

    const KnownRead& admit(Block block) {
        const auto known = std::ranges::find(known_reads, block, &KnownRead::block);
        if (known != known_reads.end()) {
            return *known;
        }
        for (int offset = 0; offset < block.count; ++offset) {
            if (!lists(block.table, block.address + offset)) {
                refuse(dialect.unlisted_address);
            }
        }
        if (known_reads.size() == most_remembered_reads) {
            known_reads.clear();
        }
        return known_reads.emplace_back(KnownRead{block, fed_points(block)});
    }

    Words encoded(const profile::Point& point, const Value& value) const {
        auto values = registers.read(at_home(point.block));
        profile::encode_nearest(point.encoding, value, values);
        return values;
    }

    /// Puts the value among the `values` of a read that holds all or part of the point.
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
        const auto* point = profile->find_point(name);
        return point != nullptr && !point->computed ? point : nullptr;
    }
};

ProfileDevice::ProfileDevice(std::shared_ptr<const profile::Profile> profile, Dialect dialect)
    : impl_(std::make_unique<Impl>()) {
    impl_->profile = std::move(profile);
    impl_->dialect = std::move(dialect);
}

ProfileDevice::~ProfileDevice() = default;

std::optional<modbus::Pdu> ProfileDevice::answer(const modbus::Pdu& request, Instant now) {
    const Duration elapsed = now - impl_->last_request.value_or(now);
    impl_->last_request = now;
    age_ += elapsed;
    clock_.advance(elapsed);
    impl_->feeds.advance(elapsed);
    advance(elapsed);

    if (request.empty() || (impl_->silent_until && age_ < *impl_->silent_until)) {
        return std::nullopt;
    }
    impl_->silent_until.reset();
    try {
        auto reply = serve(request);
        return impl_->silent_until ? std::nullopt : std::optional(std::move(reply));
    } catch (const Refused& refused) {
        return modbus::exception_reply(request.front(), refused.code());
    }
}

modbus::Pdu ProfileDevice::serve(const modbus::Pdu& request) {
    const auto& dialect = impl_->dialect;
    if (std::ranges::find(dialect.functions, request.front()) == dialect.functions.end()) {
        refuse(Exception::illegal_function);
    }
    const auto asked = modbus::parse_request(request);
    if (asked.exception_code != 0) {
        return modbus::exception_reply(request.front(), asked.exception_code);
    }
    if (asked.read && asked.written) {
        return modbus::read_reply(asked.function,
                                  write_and_read(*asked.written, asked.values, *asked.read));
    }
    if (asked.read) {
        const auto& limits = profile().limits;
        const bool bits = modbus::holds_bits(asked.read->table);
        if (asked.read->count > (bits ? limits.bits : limits.registers)) {
            refuse(dialect.too_many_registers);
        }
        return modbus::read_reply(asked.function, read(*asked.read));
    }
    if (asked.written) {
        write(*asked.written, asked.values);
        return modbus::write_reply(request);
    }
    if (asked.function == modbus::function::read_status) {
        return modbus::read_status_reply(status());
    }
    auto reply = identity();
    reply.insert(reply.begin(), asked.function);
    return reply;
}

Words ProfileDevice::read(Block block) {
    block = impl_->at_home(block);
    const auto& known = impl_->admit(block);
    auto values = impl_->registers.read(block);
    for (const auto& fed : known.points) {
        impl_->overlay(block, values, *fed.point, present_value(fed, clock_));
    }
    return values;
}

void ProfileDevice::write(Block block, const Words& values) {
    for (int offset = 0; offset < block.count; ++offset) {
        if (!impl_->takes_write(block.table, block.address + offset)) {
            refuse(impl_->dialect.unlisted_address);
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
        impl_->registers.write(impl_->home(found->block.table), found->block.address,
                               impl_->encoded(*found, value));
        bind(point, {});
    }
}

Value ProfileDevice::get(std::string_view point) {
    const auto* found = impl_->find(point);
    if (found == nullptr) {
        return {};
    }
    const auto fed = impl_->fed(*found);
    return profile::decode(found->encoding,
                           fed ? impl_->encoded(*found, present_value(*fed, clock_))
                               : impl_->registers.read(impl_->at_home(found->block)));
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

void ProfileDevice::list(std::uint16_t address, std::uint16_t count) {
    impl_->also_listed.push_back({Table::holding, address, count});
}

void ProfileDevice::attach(PlantModel& source, std::string prefix) {
    impl_->feeds.attach(source, std::move(prefix));
    impl_->known_reads.clear();
}

void ProfileDevice::bind(std::string_view point, ValueGetter feed) {
    const auto* found = impl_->find(point);
    if (found != nullptr && impl_->feeds.bind(*found, std::move(feed))) {
        impl_->known_reads.clear();
    }
}

void ProfileDevice::fall_silent(Duration duration) {
    impl_->silent_until = age_ + duration;
}

const profile::Profile& ProfileDevice::profile() const {
    return *impl_->profile;
}

} // namespace busbar::simulator
