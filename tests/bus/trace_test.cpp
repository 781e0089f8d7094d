#include <algorithm>

#include "bus/monitor.hpp"
#include "modbus/framing.hpp"
#include "support/catch.hpp"

namespace busbar::bus {
namespace {

/// Feeds a Monitor with RTU exchanges.
struct TracedBus {
    explicit TracedBus(std::size_t capacity) : monitor(modbus::Framing::rtu, capacity, {}) {}

    static modbus::Bytes framed(std::uint8_t unit_id, const modbus::Pdu& pdu) {
        modbus::Bytes frame;
        modbus::encode_frame(frame, modbus::Framing::rtu, {unit_id, 0}, pdu);
        return frame;
    }
    void ask(std::uint8_t unit_id) {
        now += std::chrono::seconds(1);
        monitor.sent(unit_id, framed(unit_id, {4, 0, 1, 0, 40}), false, false, now);
    }
    void time_out(std::uint8_t unit_id) {
        ask(unit_id);
        monitor.received(0, modbus::Bytes{0xFF}, Fault::noise, now);
        monitor.received(unit_id, {}, Fault::timeout, now);
    }
    void poll(int times) {
        modbus::Pdu reply{4, 80};
        reply.resize(82);
        for (; times > 0; --times) {
            ask(1);
            monitor.received(1, framed(1, reply), Fault::none, now);
        }
    }
    /// `?` for a request, `!` for a timeout and `.` for any other frame.
    std::string frames_of(int unit_id) const {
        std::string marks;
        for (const TracedFrame& frame : monitor.trace(now)) {
            if (frame.unit_id == unit_id) {
                marks += frame.sent ? '?' : (frame.error == "timeout" ? '!' : '.');
            }
        }
        return marks;
    }

    Monitor monitor;
    Instant now{};
};

TEST_CASE("a unit's only failure outlives the good frames, and the failures of another unit") {
    const std::size_t capacity = GENERATE(1024, 16'384);
    TracedBus wire(capacity);
    wire.time_out(7);
    for (int round = 0; round < 2000; ++round) {
        wire.time_out(9);
        wire.poll(round % 3);
    }
    wire.poll(500);

    CHECK(wire.frames_of(7) == "?!");
    CHECK(wire.frames_of(9).starts_with("?!?!"));
    CHECK(wire.frames_of(9).size() <= 16);
    CHECK(wire.frames_of(1).ends_with("?.?."));
    const std::vector<TracedFrame> trace = wire.monitor.trace(wire.now);
    CHECK(std::ranges::is_sorted(trace, {}, &TracedFrame::time));
    std::size_t bytes = 0;
    for (const TracedFrame& frame : trace) {
        bytes += sizeof(Trace::FrameInfo) + (frame.hex.size() + 1) / 3;
    }
    CHECK(bytes <= capacity);
}

TEST_CASE("each of a hundred dead units stays in the trace, and leaves room for good frames") {
    TracedBus wire(16'384);
    for (std::uint8_t unit_id = 2; unit_id < 102; ++unit_id) {
        for (int attempt = 0; attempt < 5; ++attempt) {
            wire.time_out(unit_id);
        }
    }
    wire.poll(1000);
    for (int unit_id = 2; unit_id < 102; ++unit_id) {
        CHECK(wire.frames_of(unit_id).starts_with("?!"));
    }
    CHECK(wire.frames_of(1).size() > 80);
}

TEST_CASE("an accepted reply belongs to the unit that was asked") {
    TracedBus wire(1024);
    wire.ask(2);
    wire.monitor.received(1, TracedBus::framed(1, {0x84, 2}), Fault::exception, wire.now);
    CHECK(wire.frames_of(2) == "?.");
}

} // namespace
} // namespace busbar::bus
