#include <random>

#include "bus/virtual_bus.hpp"
#include "support/catch.hpp"

using namespace busbar;
using namespace busbar::test;
using namespace std::chrono_literals;
using modbus::Bytes;
using modbus::Outcome;
using Sent = VirtualLine::Sent;

namespace {

Bytes joined(Bytes first, const Bytes& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

Bytes part(const Bytes& bytes, std::size_t from, std::size_t to) {
    return {bytes.data() + from, bytes.data() + std::min(to, bytes.size())};
}

/// `fault` answers the first request; later ones are answered well.
void spoil_first(VirtualLine& line, std::function<void(const Sent&)> fault) {
    line.units = [&line, fault = std::move(fault)](const Sent& request) {
        if (line.sent.size() == 1) {
            fault(request);
        } else {
            line.transmit(line.reply_to(request));
        }
    };
}

/// Two reads whose replies have the same shape.
void require_two_right_values(VirtualLine& line) {
    const auto& first = line.ask(1, read_of(111));
    const auto& second = line.ask(1, read_of(222));
    line.run();
    CHECK(value_of(first) == 111);
    CHECK(value_of(second) == 222);
}

} // namespace

TEST_CASE("a late reply is never taken for the next request's") {
    const std::string url = GENERATE(rtu, ascii, rtu_over_tcp, tcp);
    const int retries = GENERATE(0, 1);
    const Duration late = GENERATE(320ms, 450ms, 590ms, 800ms);
    const Duration retry_after = GENERATE(5ms, 200ms, 450ms, 800ms);
    CAPTURE(url, retries, late.count(), retry_after.count());
    VirtualLine line(url, [&](bus::Settings& settings) { settings.retries = retries; });
    line.units = [&](const Sent& request) {
        const Duration for_a = line.sent.size() == 1 ? late : retry_after;
        line.transmit(line.reply_to(request), request.pdu == read_of(111).pdu ? for_a : 200ms);
    };
    const auto& a = line.ask(1, read_of(111));
    const auto& b = line.ask(1, read_of(222));
    line.run();
    INFO(line.transcript());
    CHECK(value_of(a).value_or(111) == 111);
    CHECK(value_of(b) == 222);
}

TEST_CASE("while a unit may owe a reply, other units and other functions go on") {
    VirtualLine line(rtu, [](bus::Settings& settings) { settings.retries = 0; });
    spoil_first(line, [](const Sent&) {});
    line.ask(1, read_of(111));
    const auto& confusable = line.ask(1, read_of(222));
    const auto& other_unit = line.ask(2, read_of(333));
    const auto& write = line.ask(1, write_of(1, 1));
    line.run();
    CHECK(other_unit.at < 400ms);
    CHECK(write.at < 400ms);
    CHECK(confusable.at > 900ms);
    CHECK(value_of(confusable) == 222);
}

TEST_CASE("a reply split at any byte gives the right value without a retry") {
    const std::string url = GENERATE(rtu, ascii, rtu_over_tcp, tcp);
    for (std::size_t cut = 1; cut < 15; ++cut) {
        VirtualLine line(url);
        line.units = [&](const Sent& request) {
            const Bytes reply = line.reply_to(request);
            line.deliver(part(reply, 0, cut), 20ms);
            line.deliver(part(reply, std::min(cut, reply.size()), 99), 150ms);
        };
        const auto& result = line.ask(1, read_of(111, 5));
        line.run();
        CHECK(value_of(result) == 111);
        CHECK(line.sent.size() == 1);
    }
}

TEST_CASE("a reply in USB chunks, or beside a stale one, gives the right value without a retry") {
    VirtualLine line(GENERATE(rtu, ascii, rtu_over_tcp, tcp));
    const bool stale_first = GENERATE(true, false);
    Bytes stale;
    line.units = [&](const Sent& request) {
        const Bytes reply = line.reply_to(request);
        if (stale.empty()) {
            for (std::size_t at = 0; at < reply.size(); at += 3) {
                line.deliver(part(reply, at, at + 3), 16ms * static_cast<int>(1 + at / 3));
            }
            stale = reply;
        } else {
            line.deliver(stale_first ? joined(stale, reply) : joined(reply, stale), 20ms);
        }
    };
    require_two_right_values(line);
    CHECK(line.sent.size() == 2);
}

TEST_CASE("a doubled reply is not taken for the next request's") {
    VirtualLine line(GENERATE(rtu, ascii, rtu_over_tcp, tcp));
    const Duration second_copy = GENERATE(0ms, 2ms, 10ms, 100ms);
    spoil_first(line, [&](const Sent& request) {
        line.deliver(line.reply_to(request), 20ms);
        line.deliver(line.reply_to(request), 20ms + second_copy);
    });
    require_two_right_values(line);
    CHECK(line.errors("unsolicited") == 1);
}

TEST_CASE("once a unit has doubled a reply, a copy does not stand in for a lost one") {
    VirtualLine line;
    line.units = [&](const Sent& request) {
        if (line.sent.size() != 3) {
            line.deliver(line.reply_to(request), 20ms);
            line.deliver(line.reply_to(request), 30ms);
        }
    };
    line.ask(1, read_of(1));
    require_two_right_values(line);
}

TEST_CASE("equal replies to different requests are both believed") {
    VirtualLine line;
    line.units = [&](const Sent& request) {
        line.transmit(line.frame(request.address, modbus::read_reply(4, {0})));
    };
    line.ask(1, read_of(111));
    const auto& second = line.ask(1, read_of(222));
    line.run();
    CHECK(value_of(second) == 0);
    CHECK(second.at < 100ms);
}

TEST_CASE("a bad reply is counted, and the read is repeated") {
    const std::string url = GENERATE(rtu, ascii, tcp);
    const std::string kind =
        GENERATE(as<std::string>(), "checksum", "truncated", "wrong_unit", "mismatch", "timeout");
    CAPTURE(url, kind);
    VirtualLine line(url);
    spoil_first(line, [&](const Sent& request) {
        Bytes bytes = line.reply_to(request);
        if (kind == "checksum") {
            bytes[url == tcp ? 2 : bytes.size() / 2 + 1] ^= 1;
        } else if (kind == "truncated") {
            bytes.resize(bytes.size() - 2);
        } else if (kind == "wrong_unit") {
            bytes = line.frame({2, request.address.transaction}, modbus::read_reply(4, {9}));
        } else if (kind == "mismatch") {
            bytes = line.frame(request.address, modbus::read_reply(4, {9, 9}));
        }
        if (kind != "timeout") {
            line.transmit(bytes);
        }
    });
    require_two_right_values(line);
    CHECK(line.sent.size() == 3);
    CHECK(line.errors(url == tcp && kind == "checksum" ? "noise" : kind) == 1);
}

TEST_CASE("two different replies that both fit are both distrusted") {
    VirtualLine line(rtu_over_tcp);
    spoil_first(line, [&](const Sent& request) {
        const Bytes other = line.frame(request.address, modbus::read_reply(4, {9}));
        line.deliver(joined(other, line.reply_to(request)), 20ms);
    });
    require_two_right_values(line);
}

TEST_CASE("leading noise and unsolicited replies cost no retry") {
    VirtualLine line(GENERATE(rtu, ascii));
    const Bytes unsolicited = line.frame({1}, modbus::read_reply(4, {9}));
    line.units = [&](const Sent& request) {
        line.transmit(joined({0x00, 0xFF, 0x01, 0x04, ':'}, line.reply_to(request)));
    };
    line.ask(2, read_of(1));
    line.deliver(unsolicited, 500ms);
    line.run(1s);
    require_two_right_values(line);
    CHECK(line.sent.size() == 3);
    CHECK(line.errors("noise") == 3);
    CHECK(line.errors("unsolicited") == 1);
}

TEST_CASE("endless noise fails requests in good time, and they work when it ends") {
    VirtualLine line(GENERATE(rtu, ascii));
    std::mt19937 random(1);
    for (Duration at = 5ms; at < 3s; at += 2ms) {
        line.deliver({static_cast<std::uint8_t>(random()), static_cast<std::uint8_t>(random())},
                     at);
    }
    const auto& read = line.ask(1, read_of(111));
    line.run(1500ms);
    const auto& write = line.ask(1, write_of(1, 1));
    line.run(1400ms);
    CHECK(read.reply.outcome == Outcome::no_answer);
    CHECK(write.reply.outcome == Outcome::not_sent);
    CHECK_THAT(write.reply.cause, Catch::Matchers::StartsWith("the line never falls silent"));
    line.run(1s);
    require_two_right_values(line);
}

TEST_CASE("behind an echo, reads work and an unanswered write is no success") {
    const bool configured = GENERATE(true, false);
    VirtualLine line(GENERATE(rtu, ascii), [&](bus::Settings& bus) { bus.echo = configured; });
    line.units = [&](const Sent& request) {
        line.deliver(request.frame, 9ms);
        if (request.address.unit == 1) {
            line.transmit(line.reply_to(request), 80ms);
        }
    };
    require_two_right_values(line);
    const auto& unanswered = line.ask(2, write_of(1, 1));
    const auto& answered = line.ask(1, write_of(1, 1));
    line.run();
    CHECK(line.arbiter().hears_echo());
    CHECK(unanswered.reply.outcome == Outcome::no_answer);
    CHECK(answered.reply.outcome == Outcome::answered);
    CHECK(line.sent.size() == 4);
}

TEST_CASE("a reply that begins with its request's bytes is no echo") {
    VirtualLine line;
    line.units = [&](const Sent& request) { line.transmit(joined(request.frame, {0})); };
    const auto& status = line.ask(1, {.pdu = modbus::read_status_request()});
    line.run();
    CHECK(status.reply.pdu == Bytes{7, 0x41});
    CHECK_FALSE(line.arbiter().hears_echo());
}

TEST_CASE("a missing echo is named") {
    VirtualLine line(rtu, [](bus::Settings& settings) { settings.echo = true; });
    const auto& result = line.ask(1, read_of(111));
    line.run();
    CHECK_THAT(result.reply.cause, Catch::Matchers::EndsWith("remove `echo`"));
}

TEST_CASE("a TCP write that times out is not resent, and aborts its connection") {
    VirtualLine line(GENERATE(tcp, rtu_over_tcp));
    const bool expects_reply = GENERATE(true, false);
    spoil_first(line, [](const Sent&) {});
    modbus::Request write = write_of(1, 1);
    write.expects_reply = expects_reply;
    const auto& result = line.ask(1, write);
    line.run();
    CHECK(result.reply.outcome == (expects_reply ? Outcome::no_answer : Outcome::sent));
    CHECK(line.aborts == (expects_reply ? 1 : 0));
    CHECK(line.sent.size() == 1);
}

TEST_CASE("a half-open connection is replaced") {
    const Duration idle = GENERATE(1s, 60s);
    VirtualLine line(tcp);
    line.ask(1, read_of(1));
    line.run(idle);
    line.units = [&](const Sent& request) {
        if (line.openings > 1) {
            line.transmit(line.reply_to(request));
        }
    };
    SECTION("for reads") {
        const auto& first = line.ask(1, read_of(111));
        line.run(1s);
        CHECK(value_of(first).has_value() == (idle == 60s));
        require_two_right_values(line);
    }
    SECTION("before a write, if it has been idle") {
        const auto& write = line.ask(1, write_of(1, 1));
        line.run();
        CHECK(write.reply.outcome == (idle == 60s ? Outcome::answered : Outcome::no_answer));
        CHECK(line.sent.size() == 2);
    }
}

TEST_CASE("a connection that closes just as a read leaves costs no retry") {
    VirtualLine line(tcp, [](bus::Settings& settings) { settings.retries = 0; });
    line.units = [&](const Sent& request) {
        if (line.sent.size() == 2) {
            line.lose_link();
        } else {
            line.transmit(line.reply_to(request));
        }
    };
    require_two_right_values(line);
    CHECK(line.arbiter().report().connected);
}

TEST_CASE("an absent link is tried sparingly, and used when it is back") {
    VirtualLine line(GENERATE(rtu, tcp));
    line.reachable = false;
    for (int i = 0; i < 100; ++i) {
        const auto& result = line.ask(1, write_of(1, 1));
        line.run(10ms);
        REQUIRE(result.reply.cause == "unreachable");
    }
    CHECK(line.openings <= 5);
    CHECK(line.arbiter().report().problem == "unreachable");
    line.reachable = true;
    line.run(1s);
    require_two_right_values(line);
    CHECK(line.sent.size() == 2);
}

TEST_CASE("no mix of faults gives a wrong value") {
    const std::string url = GENERATE(rtu, ascii, rtu_over_tcp, tcp);
    VirtualLine line(url);
    std::mt19937 random(2);
    line.units = [&](const Sent& request) {
        Bytes bytes = line.reply_to(request);
        Duration delay = 1ms * (20 + random() % 10);
        const std::size_t anywhere = random() % bytes.size();
        // A unit's very first double cannot be told from a reply if the true one is lost too.
        std::size_t fault = random() % 20;
        if (line.sent.size() <= 2) {
            fault = 2;
        }
        if (fault == 0) { // Modbus TCP leaves its data to TCP's own checksum.
            bytes[url == tcp ? anywhere % 9 : anywhere] ^=
                static_cast<std::uint8_t>(1U << (random() % 7));
        } else if (fault == 1) {
            bytes.resize(anywhere);
        } else if (fault == 2) {
            line.deliver(bytes, delay + 1ms * (line.sent.size() == 1 ? 15 : random() % 20));
        } else if (fault == 3) {
            delay = 1ms * (250 + random() % 500);
        } else if (fault == 4) {
            bytes = joined(Bytes(1 + anywhere, static_cast<std::uint8_t>(random())), bytes);
        }
        line.deliver(bytes, delay);
    };
    std::vector<const VirtualLine::Result*> results;
    for (std::uint16_t address = 0; address < 400; ++address) {
        results.push_back(&line.ask(1, read_of(address)));
    }
    line.run(10min);
    int answered = 0;
    for (int address = 0; address < std::ssize(results); ++address) {
        CAPTURE(url, address);
        REQUIRE(value_of(*results[address]).value_or(address) == address);
        answered += value_of(*results[address]) ? 1 : 0;
    }
    CHECK(answered > 370);
}
