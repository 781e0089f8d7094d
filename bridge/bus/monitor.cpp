#include "bus/monitor.hpp"

#include <algorithm>
#include <cmath>

namespace busbar::bus {

namespace {

using namespace std::chrono_literals;

/// For this long after a secret request, a stray frame may be its reply.
constexpr Duration late_secret_window = 2min;

/// How much of the load's average remains after that time.
double decay(Duration duration) {
    return std::exp(-std::chrono::duration<double>(duration) / 10s);
}

} // namespace

Monitor::Monitor(modbus::Framing framing, std::size_t trace_size, Instant now)
    : framing_(framing), trace_(trace_size), started_(now), last_busy_(now) {}

void Monitor::sent(std::uint8_t unit_id, modbus::ByteView frame, bool secret, bool scanning,
                   Instant now) {
    ++counters_.requests;
    counters_.bytes_sent += std::ssize(frame);
    reply_is_secret_ = secret;
    asked_unit_id_ = unit_id;
    if (secret) {
        mask_stray_frames_until_ = now + late_secret_window;
    }
    scanning_ = scanning;
    if (scanning) {
        return;
    }
    trace_.add({.time = now, .unit_id = unit_id, .sent = true, .secret = secret}, frame);
}

void Monitor::received(std::uint8_t unit_id, modbus::ByteView bytes, Fault fault, Instant now) {
    counters_.bytes_received += std::ssize(bytes);
    if (scan_listener_ && (scanning_ || fault == Fault::late)) {
        scan_listener_({counters_.requests, asked_unit_id_, unit_id, fault, bytes.size()});
    }
    // A late reply from another device has nothing to do with the scan.
    if (scanning_ && (fault != Fault::late || unit_id == asked_unit_id_)) {
        return;
    }
    count(fault);
    const bool secret = fault == Fault::none
                            ? reply_is_secret_
                            : fault != Fault::exception && now < mask_stray_frames_until_;
    if (fault == Fault::none || fault == Fault::exception) {
        unit_id = asked_unit_id_; // With `lenient`, the reply may name another unit.
    }
    trace_.add({.time = now, .unit_id = unit_id, .fault = fault, .secret = secret}, bytes);
}

void Monitor::count(Fault fault) {
    ++faults_.at(static_cast<std::size_t>(fault));
}

void Monitor::record_latency(Duration latency) {
    const auto* bound = std::ranges::find_if(
        latency_bounds_ms, [latency](int ms) { return latency <= std::chrono::milliseconds(ms); });
    ++counters_.latencies.at(bound - latency_bounds_ms.begin());
    counters_.total_latency += latency;
    ++answers_;
}

void Monitor::record_busy_time(Duration duration, Instant now) {
    load_ = load_ * decay(now - last_busy_) + 1 - decay(duration);
    last_busy_ = now;
}

Report Monitor::report(Instant now) const {
    Report report = counters_;
    for (std::size_t kind = 1; kind < faults_.size(); ++kind) {
        report.errors.emplace(fault_names.all.at(kind), faults_.at(kind));
    }
    if (now > started_) {
        // A new bus has not yet filled the average's window.
        report.load = std::min(1.0, load_ * decay(now - last_busy_) / (1 - decay(now - started_)));
    }
    return report;
}

} // namespace busbar::bus
