#include "bus/device_history.hpp"

#include <algorithm>
#include <string_view>
#include <utility>

namespace busbar::bus {

namespace {

using namespace std::chrono_literals;
using modbus::ByteView;

constexpr Duration late_duplicate_memory = 1min;
constexpr Duration probe_margin = 100ms;
// A device that has become slow is usually detected by its late reply. On a busy bus, that reply
// may always collide with other frames, so every nth probe gets the full timeout.
constexpr unsigned full_timeout_probe_interval = 30;
constexpr unsigned full_timeout_probe_interval_if_slow = 3;

std::size_t hash(ByteView bytes) {
    return std::hash<std::string_view>()(
        {reinterpret_cast<const char*>(bytes.data()), bytes.size()});
}

/// A function code and its exception reply have the same bit.
std::uint32_t function_bit(ByteView pdu) {
    return 1U << (pdu.front() % 32);
}

} // namespace

void DeviceHistory::on_reply(ByteView request, ByteView reply, Duration latency, Instant now) {
    last_request_ = hash(request);
    last_reply_ = hash(reply);
    silent_ = modbus::is_from_gateway(reply);
    if (!silent_) {
        last_answered_ = now;
        latency_ = std::max(latency, this->latency() * 7 / 8);
        probes_ = 0;
        replied_late_ = false;
    }
}

void DeviceHistory::on_first_attempt(Instant now) {
    if (now >= late_replies_until_) {
        unanswered_ = 0;
        unanswered_functions_ = 0;
    }
}

void DeviceHistory::on_no_reply(ByteView request) {
    unanswered_functions_ |= function_bit(request);
    unanswered_request_ = hash(request);
    ++unanswered_;
}

void DeviceHistory::expect_late_replies(Instant until) {
    late_replies_until_ = std::max(late_replies_until_, until);
}

bool DeviceHistory::match_late_reply(ByteView reply) {
    overdue_.on_late_reply(reply);
    if (unanswered_ == 0 || (unanswered_functions_ & function_bit(reply)) == 0) {
        return false;
    }
    --unanswered_;
    replied_late_ = replied_late_ || !modbus::is_from_gateway(reply);
    last_request_ = unanswered_request_;
    last_reply_ = hash(reply);
    return true;
}

Instant DeviceHistory::free_at(ByteView request, bool is_repeat) const {
    // A late reply does not end the wait, because it may have been a duplicate of another reply.
    const bool confusable = (unanswered_functions_ & function_bit(request)) != 0;
    // If the same request is sent again, a late reply to it is still a correct reply.
    const bool same_request = is_repeat && hash(request) == unanswered_request_;
    return confusable && !same_request ? late_replies_until_ : Instant();
}

bool DeviceHistory::repeats_last_reply(ByteView reply) const {
    return hash(reply) == last_reply_;
}

bool DeviceHistory::may_be_duplicate(ByteView request, ByteView reply) const {
    return repeats_last_reply(reply) && hash(request) != last_request_;
}

void DeviceHistory::on_late_duplicate(Instant now) {
    late_duplicates_until_ = now + late_duplicate_memory;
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

} // namespace busbar::bus
