#include "bus/device_history.hpp"

#include <algorithm>
#include <string_view>
#include <utility>

namespace busbar::bus {

namespace {

using namespace std::chrono_literals;
using modbus::ByteView;

constexpr Duration double_life = 1s;
constexpr Duration habit_life = 1min;
constexpr Duration probe_margin = 100ms;
// A unit that has become slow is mostly noticed by its late reply. On a busy line that may always
// collide with other frames, so now and then a probe waits out the whole timeout.
constexpr unsigned patient_probe_period = 30;
constexpr unsigned patient_probe_period_if_slow = 3;

std::size_t hash(ByteView bytes) {
    return std::hash<std::string_view>()(
        {reinterpret_cast<const char*>(bytes.data()), bytes.size()});
}

/// The same for a function and its exception.
std::uint32_t function_bit(ByteView pdu) {
    return 1U << (pdu.front() % 32);
}

} // namespace

void UnitHistory::answered(ByteView request, ByteView reply, Duration latency, Instant now) {
    last_request_ = hash(request);
    last_reply_ = hash(reply);
    last_answered_ = now;
    if (!modbus::is_from_gateway(reply)) {
        latency_ = std::max(latency, this->latency() * 7 / 8);
        probes_ = 0;
        heard_late_ = false;
    }
}

void UnitHistory::asked_anew(Instant now) {
    if (now >= owed_until_) {
        owed_ = 0;
        owed_functions_ = 0;
    }
}

void UnitHistory::missed(ByteView request) {
    owed_functions_ |= function_bit(request);
    owed_request_ = hash(request);
    ++owed_;
}

void UnitHistory::expect_late_replies(Instant until) {
    owed_until_ = std::max(owed_until_, until);
}

bool UnitHistory::heard_stray(ByteView reply) {
    if (owed_ == 0 || (owed_functions_ & function_bit(reply)) == 0) {
        return false;
    }
    --owed_;
    heard_late_ = heard_late_ || !modbus::is_from_gateway(reply);
    last_request_ = owed_request_;
    last_reply_ = hash(reply);
    return true;
}

Instant UnitHistory::free_at(ByteView request, bool is_repeat) const {
    // Hearing the owed reply does not end the wait: it may have been a copy of another.
    const bool confusable = (owed_functions_ & function_bit(request)) != 0;
    // To a repeat of the same request, the late reply is as good as its own.
    const bool same_question = is_repeat && hash(request) == owed_request_;
    return confusable && !same_question ? owed_until_ : Instant();
}

bool UnitHistory::repeats_last_reply(ByteView reply) const {
    return hash(reply) == last_reply_;
}

bool UnitHistory::may_be_double(ByteView request, ByteView reply, Instant now) const {
    return now < last_answered_ + double_life && repeats_last_reply(reply) &&
           hash(request) != last_request_;
}

void UnitHistory::doubled_late(Instant now) {
    doubles_late_until_ = now + habit_life;
}

std::optional<Duration> UnitHistory::start_probe() {
    const unsigned earlier = probes_++;
    const unsigned period = latency() + probe_margin > probe_limit ? patient_probe_period_if_slow
                                                                   : patient_probe_period;
    const bool first_ever = !latency_ && earlier == 0;
    if (std::exchange(heard_late_, false) || first_ever || probes_ % period == 0) {
        return std::nullopt;
    }
    return latency_ ? probe_margin + 2 * *latency_ : probe_limit;
}

} // namespace busbar::bus
