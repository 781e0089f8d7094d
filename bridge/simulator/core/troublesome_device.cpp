#include "simulator/core/troublesome_device.hpp"

#include <deque>
#include <map>
#include <span>

#include "modbus/pdu.hpp"
#include "model/error.hpp"

namespace busbar::simulator {
namespace {

using modbus::Pdu;

/// A device that is sent more late writes than this answers that it is busy.
constexpr std::size_t max_late_writes = 1000;

/// A number or a duration of 0 turns its fault off.
struct Troubles {
    std::int64_t max_registers = 0;
    std::int64_t lacks = -1; ///< A wire address.
    std::int64_t lacks_exception = 0;
    std::int64_t spike_every = 0;
    std::int64_t dip_every = 0;
    Duration zeros_for{};
    std::int64_t write_function = 0;
    bool ignore_writes = false;
    Duration write_delay{};
    Duration silent_after_write{};

    bool operator==(const Troubles&) const = default;
};

Troubles troubles_in(DeviceOptions& options) {
    constexpr std::int64_t most_reads = 1'000'000;
    const Troubles troubles{
        .max_registers = options.integer("max_registers", 0, 1, modbus::max_read_registers),
        .lacks = options.integer("lacks", -1, 0, 0xFFFF),
        .lacks_exception = options.integer("lacks_exception", 0, 1, 0xFF),
        .spike_every = options.integer("spike_every", 0, 1, most_reads),
        .dip_every = options.integer("dip_every", 0, 2, most_reads),
        .zeros_for = options.duration("zeros_for"),
        .write_function = options.integer("write_function", 0, modbus::function::write_coils,
                                          modbus::function::write_registers),
        .ignore_writes = options.boolean("ignore_writes", false),
        .write_delay = options.duration("write_delay"),
        .silent_after_write = options.duration("silent_after_write")};
    if (troubles.lacks_exception != 0 && troubles.lacks < 0) {
        throw Error(ErrorCode::bad_argument, "lacks_exception also needs lacks=ADDRESS");
    }
    return troubles;
}

Decimal step_of(const profile::Point& counter) {
    return counter.info.step == 0 ? Decimal(1, -counter.info.decimals) : counter.info.step;
}

/// Nearly all bits are set, but it is not the usual marker of a missing value.
Decimal spike_of(const profile::Point& counter) {
    const auto range = profile::range_of(counter.encoding);
    return range ? range->max - step_of(counter) * 15 : Decimal(429'496'728);
}

class TroublesomeDevice final : public SimulatedDevice {
public:
    TroublesomeDevice(std::unique_ptr<SimulatedDevice> device, profile::ProfilePtr profile,
                      Troubles troubles)
        : device_(std::move(device)), profile_(std::move(profile)), troubles_(troubles) {}

    std::optional<Pdu> answer(const Pdu& request, Instant now) override {
        started_ = started_.value_or(now);
        for (; !late_writes_.empty() && late_writes_.front().due <= now; late_writes_.pop_front()) {
            device_->answer(late_writes_.front().request, late_writes_.front().due);
        }
        if (now < silent_until_) {
            return std::nullopt;
        }
        const modbus::ParsedRequest parsed = modbus::parse_request(request);
        if (parsed.exception_code != 0 || parsed.read.has_value() == parsed.written.has_value()) {
            return device_->answer(request, now);
        }
        return parsed.read ? read(request, *parsed.read, now)
                           : write(request, *parsed.written, now);
    }

private:
    struct LateWrite {
        Instant due;
        Pdu request;
    };

    struct CounterHistory {
        std::int64_t reads = 0;
        Value last; ///< The true value at the last read.
    };

    std::optional<Pdu> read(const Pdu& request, modbus::Block block, Instant now) {
        const bool registers = !modbus::holds_bits(block.table);
        if (registers && troubles_.max_registers != 0 && block.count > troubles_.max_registers) {
            return std::nullopt;
        }
        if (registers && troubles_.lacks >= block.address &&
            troubles_.lacks < profile::end_of(block)) {
            if (troubles_.lacks_exception == 0) {
                return std::nullopt;
            }
            return modbus::exception_reply(request.front(),
                                           static_cast<std::uint8_t>(troubles_.lacks_exception));
        }
        std::optional<Pdu> reply = device_->answer(request, now);
        if (!reply || modbus::exception_of(*reply)) {
            return reply;
        }
        modbus::Words words = modbus::read_values(*reply, block);
        for (const profile::Group& group : profile_->groups) {
            for (const profile::Point& point : group.points) {
                if (point.info.counter && !point.computed && profile::covers(block, point.block)) {
                    falsify(point, std::span(words).subspan(point.block.address - block.address),
                            now);
                }
            }
        }
        return modbus::read_reply(request.front(), words);
    }

    void falsify(const profile::Point& counter, std::span<std::uint16_t> words, Instant now) {
        CounterHistory& history = counters_[&counter];
        ++history.reads;
        const Value before = std::exchange(history.last, profile::decode(counter.encoding, words));
        const auto is_due = [&](std::int64_t every) {
            return every != 0 && history.reads % every == 0;
        };
        if (now < started_.value_or(now) + troubles_.zeros_for) {
            profile::encode_nearest(counter.encoding, 0, words);
        } else if (is_due(troubles_.spike_every)) {
            profile::encode_nearest(counter.encoding, spike_of(counter), words);
        } else if (is_due(troubles_.dip_every) && before.is_number() && before.number() > 0) {
            profile::encode_nearest(counter.encoding, before.number() - step_of(counter), words);
        }
    }

    std::optional<Pdu> write(const Pdu& request, modbus::Block block, Instant now) {
        namespace function = modbus::function;
        if ((troubles_.write_function == function::write_coils &&
             request.front() == function::write_coil) ||
            (troubles_.write_function == function::write_registers &&
             request.front() == function::write_register)) {
            return modbus::exception_reply(request.front(), modbus::exception::illegal_function);
        }
        if (device_->is_menu_access(block)) {
            return device_->answer(request, now);
        }
        silent_until_ = now + troubles_.silent_after_write;
        if (troubles_.ignore_writes) {
            return modbus::write_reply(request);
        }
        if (troubles_.write_delay == Duration::zero()) {
            return device_->answer(request, now);
        }
        if (late_writes_.size() == max_late_writes) {
            return modbus::exception_reply(request.front(), modbus::exception::busy);
        }
        late_writes_.push_back({now + troubles_.write_delay, request});
        return modbus::write_reply(request);
    }

    std::unique_ptr<SimulatedDevice> device_;
    profile::ProfilePtr profile_;
    Troubles troubles_;
    std::optional<Instant> started_; ///< The time of the first request.
    Instant silent_until_ = Instant::min();
    std::deque<LateWrite> late_writes_;
    std::map<const profile::Point*, CounterHistory> counters_;
};

} // namespace

std::unique_ptr<SimulatedDevice> with_troubles(std::unique_ptr<SimulatedDevice> device,
                                               DeviceSetup& setup) {
    const Troubles troubles = troubles_in(setup.options);
    if (troubles == Troubles()) {
        return device;
    }
    return std::make_unique<TroublesomeDevice>(std::move(device), setup.profile, troubles);
}

} // namespace busbar::simulator
