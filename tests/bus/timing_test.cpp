#include <algorithm>

#include "bus/virtual_bus.hpp"
#include "support/catch.hpp"

using namespace busbar;
using namespace busbar::test;
using namespace std::chrono_literals;
using bus::Priority;
using modbus::Outcome;
using Sent = VirtualLine::Sent;

namespace {

constexpr double character_ms = 10.0 / 9.6;
const bus::Scheduling probe{.probe = true};
const bus::Scheduling command{.priority = Priority::command};

double ms(Duration duration) {
    return std::chrono::duration<double, std::milli>(duration).count();
}

bool near(Duration duration, double expected_ms) {
    return std::abs(ms(duration) - expected_ms) < 0.001;
}

std::string order_of_units(const VirtualLine& line) {
    std::string order;
    for (const Sent& request : line.sent) {
        order += std::to_string(request.address.unit);
    }
    return order;
}

/// How long each request to the unit held the line.
std::vector<Duration> turns_of(const VirtualLine& line, int unit) {
    std::vector<Duration> turns;
    for (std::size_t i = 0; i + 1 < line.sent.size(); ++i) {
        if (line.sent[i].address.unit == unit) {
            turns.push_back(line.sent[i + 1].at - line.sent[i].at);
        }
    }
    return turns;
}

} // namespace

TEST_CASE("a request leaves exactly when the silence or the gap ends") {
    const Duration gap = GENERATE(0ms, 50ms);
    VirtualLine line("rtu:///dev/ttyS0", [&](bus::Settings& settings) { settings.gap = gap; });
    line.saturate(1, read_of(1, 40));
    line.saturate(2, read_of(1, 40));
    line.run(2s);

    const double pause = std::max(3.5 * character_ms, ms(gap));
    const double each = (8 + 85) * character_ms + ms(VirtualLine::turnaround) + pause;
    REQUIRE(order_of_units(line).starts_with("12121212121"));
    CHECK(near(line.sent[10].at - line.sent[0].at, 10 * each));
    CHECK(line.arbiter().report().load > 0.9);
    CHECK(near(wire_time(line.arbiter().settings(), read_of(1, 40).pdu),
               (8 + 3.5 + 85) * character_ms + pause));
}

TEST_CASE("requests go by priority, then by when they are due") {
    VirtualLine line;
    line.ask(5, read_of(1), {.priority = Priority::bulk});
    line.ask(4, read_of(1), {.due = VirtualLine::instant(2s)});
    line.ask(3, read_of(1), {.due = VirtualLine::instant(1s)});
    line.ask(2, read_of(1), {.priority = Priority::status});
    line.ask(1, write_of(1, 1), command);
    line.run();
    CHECK(order_of_units(line) == "12345");
}

TEST_CASE("on a saturated line a command is next, and no priority starves") {
    VirtualLine line;
    line.saturate(1, read_of(1), {.priority = Priority::procedure});
    line.saturate(2, read_of(1), {.priority = Priority::status});
    line.saturate(3, read_of(1));
    line.saturate(4, read_of(1), {.priority = Priority::shared});
    line.saturate(5, read_of(1), {.priority = Priority::bulk});
    for (int round = 0; round < 30; ++round) {
        line.run(97ms);
        const std::size_t before = line.sent.size();
        line.ask(9, write_of(1, 1), command);
        line.run(30ms);
        CHECK(line.sent.at(before).address.unit == 9);
    }
    const std::string order = order_of_units(line);
    for (const char unit : std::string("12345")) {
        CHECK(std::ranges::count(order, unit) >= std::ssize(order) / 10);
    }
}

TEST_CASE("a flood of commands does not stop polls") {
    VirtualLine line(GENERATE(std::string("rtu:///dev/ttyS0"), tcp));
    line.saturate(1, write_of(1, 1), command);
    line.saturate(2, read_of(1));
    line.run(1s);
    CHECK(order_of_units(line).starts_with("111111112111111112"));
}

TEST_CASE("a write that misses its deadline, or is withdrawn, is never sent") {
    VirtualLine line;
    line.units = [](const Sent&) {};
    line.ask(1, read_of(1));
    line.run(10ms);
    const auto& late = line.ask(2, write_of(1, 1), {.expires = VirtualLine::instant(100ms)});
    bool cancelled = false;
    const auto& withdrawn = line.ask(3, write_of(1, 1), {.cancelled = [&] { return cancelled; }});
    line.run(10ms);
    cancelled = true;
    line.arbiter().drop_cancelled();
    line.run();
    CHECK(late.reply.outcome == Outcome::too_late);
    CHECK(withdrawn.reply.outcome == Outcome::not_sent);
    CHECK(order_of_units(line) == "11");
}

TEST_CASE("a write whose resend expires may still have acted") {
    VirtualLine line;
    line.units = [](const Sent&) {};
    modbus::Request write = write_of(1, 1);
    write.repeatable = true;
    const auto& result = line.ask(1, write, {.expires = VirtualLine::instant(100ms)});
    line.run();
    CHECK(result.reply.outcome == Outcome::no_answer);
    CHECK(line.sent.size() == 1);
}

TEST_CASE("a command goes between a read and its retry, and a silent line is explained") {
    VirtualLine line;
    line.units = [](const Sent&) {};
    const auto& read = line.ask(1, read_of(1));
    line.run(100ms);
    const auto& write = line.ask(2, write_of(1, 1), command);
    line.run();
    CHECK(order_of_units(line) == "121");
    CHECK(near(line.sent[1].at - line.sent[0].at, 8 * character_ms + 300));
    CHECK(write.reply.outcome == Outcome::no_answer);
    CHECK_THAT(read.reply.cause, Catch::Matchers::Matches(".*baud.*9600 8N1.*unit id.*A and B.*"));
}

TEST_CASE("a reply that starts within the timeout may take longer to end") {
    VirtualLine line("rtu:///dev/ttyS0", [](bus::Settings& slow) { slow.endpoint.baud = 1200; });
    line.units = [&](const Sent& request) { line.transmit(line.reply_to(request), 280ms); };
    const auto& result = line.ask(1, read_of(7, 125));
    line.run();
    CHECK(value_of(result) == 7);
    CHECK(line.sent.size() == 1);
}

TEST_CASE("a dead unit's probes take at most 300 ms from others, and a slow unit gets back in") {
    VirtualLine line("rtu:///dev/ttyS0", [](bus::Settings& settings) { settings.timeout = 2s; });
    std::optional<Duration> delay = GENERATE(5ms, 150ms);
    line.units = [&](const Sent& request) {
        if (request.address.unit == 1 || delay) {
            line.transmit(line.reply_to(request), request.address.unit == 1 ? 5ms : *delay);
        }
    };
    line.ask(2, read_of(1));
    line.saturate(1, read_of(1));
    line.run(1s);
    delay.reset();
    for (int round = 0; round < 5; ++round) {
        line.ask(2, read_of(1), probe);
        line.run(3s);
    }
    REQUIRE(turns_of(line, 2).size() == 6);
    CHECK(std::ranges::max(turns_of(line, 2)) <= 300ms);

    delay = 900ms;
    bool answered = false;
    for (int round = 0; round < 30 && !answered; ++round) {
        const auto& result = line.ask(2, read_of(8), probe);
        line.run(3s);
        answered = value_of(result) == 8;
    }
    CHECK(answered);
}

TEST_CASE("a probe that keeps nobody waiting has the whole timeout") {
    VirtualLine line;
    line.ask(1, read_of(1));
    line.run();
    line.units = [&](const Sent& request) { line.transmit(line.reply_to(request), 290ms); };
    const auto& result = line.ask(1, read_of(8), probe);
    line.run();
    CHECK(value_of(result) == 8);
}

TEST_CASE("stopping lets the exchange in flight end, but not for ever") {
    VirtualLine line("rtu:///dev/ttyS0", [](bus::Settings& settings) { settings.timeout = 60s; });
    const Duration delay = GENERATE(1s, 30s);
    line.units = [&](const Sent& request) { line.transmit(line.reply_to(request), delay); };
    const auto& in_flight = line.ask(1, read_of(1));
    const auto& waiting = line.ask(2, read_of(1));
    line.run(100ms);
    line.stop();
    line.run(2s);
    CHECK(line.stopped_at);
    CHECK(in_flight.reply.outcome == (delay == 1s ? Outcome::answered : Outcome::no_answer));
    CHECK(waiting.at == 100ms);
    CHECK(order_of_units(line) == "1");
}

TEST_CASE("the trace keeps the last frames in words, and shows no password") {
    VirtualLine line;
    line.saturate(1, read_of(1, 40));
    line.run(20s);
    line.units = [&](const Sent& request) {
        line.transmit(line.reply_to(request), request.pdu[0] == 6 ? 400ms : 5ms);
    };
    modbus::Request secret = write_of(0x2F00, 0xABCD);
    secret.secret = true;
    line.ask(2, secret);
    line.run(1s);

    const std::vector<bus::TracedFrame> trace = line.arbiter().trace();
    CHECK(trace.size() < line.sent.size() * 2);
    const auto has = [&](const std::string& hex, const std::string& meaning) {
        return std::ranges::any_of(trace, [&](const bus::TracedFrame& frame) {
            return frame.hex.find(hex) != std::string::npos && frame.meaning.starts_with(meaning);
        });
    };
    CHECK(has("01 04 00 01 00 28", "read 40 input registers at 0001H"));
    CHECK(has("01 04 50 00 01", "80 bytes of data"));
    CHECK(has("02 06 ** **", "write 1 holding register at 2F00H"));
    CHECK_FALSE(has("AB", "writ"));
    CHECK_FALSE(has("CD", "no valid frame"));
}
