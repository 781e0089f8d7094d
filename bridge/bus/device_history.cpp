#include "bus/device_history.hpp"

#include <algorithm>
#include <utility>

namespace busbar::bus {

namespace {

using namespace std::chrono_literals;

constexpr Duration probe_margin = 100ms;
// A device that has become slow is usually detected by its late reply. On a busy bus, that reply
// may always collide with other frames, so every nth probe gets the full timeout.
constexpr unsigned full_timeout_probe_interval = 30;
constexpr unsigned full_timeout_probe_interval_if_slow = 3;

} // namespace

void DeviceHistory::on_reply(const modbus::Request& request, modbus::ByteView reply,
                             Duration latency, Instant now) {
    silent_ = modbus::is_from_gateway(reply);
    if (silent_) {
        return;
    }
    last_answered_ = now;
    latency_ = std::max(latency, this->latency() * 7 / 8);
    probes_ = 0;
    replied_late_ = false;
    if (request.repeatable && !request.secret && modbus::only_reads(request.pdu.front())) {
        if (!last_read_.empty() && !same_shape(last_read_, request.pdu)) {
            other_read_.swap(last_read_);
        }
        last_read_ = request.pdu;
    }
}

std::optional<Duration> DeviceHistory::start_probe() {
    const unsigned earlier = probes_++;
    const unsigned period = latency() + probe_margin > max_probe_time
                                ? full_timeout_probe_interval_if_slow
                                : full_timeout_probe_interval;
    const bool first_ever = !latency_ && earlier == 0;
    if (std::exchange(replied_late_, false) || first_ever || probes_ % period == 0) {
        return std::nullopt;
    }
    return latency_ ? probe_margin + 2 * *latency_ : max_probe_time;
}

std::optional<modbus::Pdu> DeviceHistory::read_unlike(modbus::ByteView request) const {
    for (const modbus::Pdu* known : {&last_read_, &other_read_}) {
        if (!known->empty() && !same_shape(*known, request)) {
            return *known;
        }
    }
    // An exception is an answer too, so the device does not need to have these registers.
    std::optional<modbus::Block> block =
        last_read_.empty() ? std::nullopt : modbus::parse_request(last_read_).read;
    if (!block) {
        return std::nullopt;
    }
    const std::uint16_t least = modbus::holds_bits(block->table) ? 8 : 1;
    block->count = block->count > least ? least : least + 1;
    return modbus::read_request(*block);
}

} // namespace busbar::bus
