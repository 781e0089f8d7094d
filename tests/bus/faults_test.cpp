#include <random>

#include "bus/virtual_bus.hpp"
#include "support/catch.hpp"

using namespace busbar;
using namespace busbar::test;
using namespace std::chrono_literals;
using modbus::Bytes;
using modbus::Outcome;
using SentFrame = VirtualBus::SentFrame;

namespace {

Bytes joined(Bytes first, const Bytes& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

Bytes part(const Bytes& bytes, std::size_t from, std::size_t to) {
    return {bytes.data() + from, bytes.data() + std::min(to, bytes.size())};
}

/// `fault` answers the first request. Later requests get correct replies.
void fail_first_request(VirtualBus& wire, std::function<void(const SentFrame&)> fault) {
    wire.on_request = [&wire, fault = std::move(fault)](const SentFrame& request) {
        if (wire.sent.size() == 1) {
            fault(request);
        } else {
            wire.transmit(wire.reply_to(request));
        }
    };
}

/// Two reads whose replies have the same shape.
void require_two_right_values(VirtualBus& wire) {
    const auto& first = wire.submit(1, read_of(111));
    const auto& second = wire.submit(1, read_of(222));
    wire.run();
    CHECK(value_of(first) == 111);
    CHECK(value_of(second) == 222);
}

} // namespace

TEST_CASE("a late reply is never accepted for the next request") {
    const std::string url = GENERATE(rtu, ascii, rtu_over_tcp, tcp);
    const int retries = GENERATE(0, 1);
    const Duration late = GENERATE(320ms, 450ms, 590ms, 800ms);
    const Duration retry_after = GENERATE(5ms, 200ms, 450ms, 800ms);
    CAPTURE(url, retries, late.count(), retry_after.count());
    VirtualBus wire(url, [&](bus::Settings& settings) { settings.retries = retries; });
    wire.on_request = [&](const SentFrame& request) {
        const Duration for_a = wire.sent.size() == 1 ? late : retry_after;
        wire.transmit(wire.reply_to(request), request.pdu == read_of(111).pdu ? for_a : 200ms);
    };
    const auto& a = wire.submit(1, read_of(111));
    const auto& b = wire.submit(1, read_of(222));
    wire.run();
    INFO(wire.transcript());
    CHECK(value_of(a).value_or(111) == 111);
    CHECK(value_of(b) == 222);
}

TEST_CASE("while a late reply is possible, other devices and other functions are served") {
    VirtualBus wire(rtu, [](bus::Settings& settings) { settings.retries = 0; });
    fail_first_request(wire, [](const SentFrame&) {});
    wire.submit(1, read_of(111));
    const auto& confusable = wire.submit(1, read_of(222));
    const auto& other_device = wire.submit(2, read_of(333));
    const auto& write = wire.submit(1, write_of(1, 1));
    wire.run();
    CHECK(other_device.at < 400ms);
    CHECK(write.at < 400ms);
    CHECK(confusable.at > 900ms);
    CHECK(value_of(confusable) == 222);
}

TEST_CASE("a reply split at any byte gives the right value without a retry") {
    const std::string url = GENERATE(rtu, ascii, rtu_over_tcp, tcp);
    for (std::size_t cut = 1; cut < 15; ++cut) {
        VirtualBus wire(url);
        wire.on_request = [&](const SentFrame& request) {
            const Bytes reply = wire.reply_to(request);
            wire.deliver(part(reply, 0, cut), 20ms);
            wire.deliver(part(reply, std::min(cut, reply.size()), 99), 150ms);
        };
        const auto& result = wire.submit(1, read_of(111, 5));
        wire.run();
        CHECK(value_of(result) == 111);
        CHECK(wire.sent.size() == 1);
    }
}

TEST_CASE("a reply in USB chunks, or beside a stale one, gives the right value without a retry") {
    VirtualBus wire(GENERATE(rtu, ascii, rtu_over_tcp, tcp));
    const bool stale_first = GENERATE(true, false);
    Bytes stale;
    wire.on_request = [&](const SentFrame& request) {
        const Bytes reply = wire.reply_to(request);
        if (stale.empty()) {
            for (std::size_t at = 0; at < reply.size(); at += 3) {
                wire.deliver(part(reply, at, at + 3), 16ms * static_cast<int>(1 + at / 3));
            }
            stale = reply;
        } else {
            wire.deliver(stale_first ? joined(stale, reply) : joined(reply, stale), 20ms);
        }
    };
    require_two_right_values(wire);
    CHECK(wire.sent.size() == 2);
}

TEST_CASE("a duplicate reply is not accepted for the next request") {
    VirtualBus wire(GENERATE(rtu, ascii, rtu_over_tcp, tcp));
    const Duration second_copy = GENERATE(0ms, 2ms, 10ms, 100ms);
    fail_first_request(wire, [&](const SentFrame& request) {
        wire.deliver(wire.reply_to(request), 20ms);
        wire.deliver(wire.reply_to(request), 20ms + second_copy);
    });
    require_two_right_values(wire);
    CHECK(wire.errors("unsolicited") == 1);
}

TEST_CASE("after a device has sent a duplicate, a duplicate does not replace a lost reply") {
    VirtualBus wire;
    wire.on_request = [&](const SentFrame& request) {
        if (wire.sent.size() != 3) {
            wire.deliver(wire.reply_to(request), 20ms);
            wire.deliver(wire.reply_to(request), 30ms);
        }
    };
    wire.submit(1, read_of(1));
    require_two_right_values(wire);
}

TEST_CASE("a duplicate is not believed when the true reply is slow") {
    VirtualBus wire(GENERATE(rtu, ascii, rtu_over_tcp));
    const Duration true_reply = GENERATE(80ms, 150ms, 280ms);
    const Duration idle = GENERATE(0s, 5s);
    CAPTURE(true_reply.count(), idle.count());
    wire.submit(1, read_of(5));
    wire.run(100ms + idle);
    wire.on_request = [&](const SentFrame& request) {
        if (wire.sent.size() == 2) {
            wire.deliver(wire.reply_to(wire.sent.front()), 15ms);
        }
        wire.deliver(wire.reply_to(request), true_reply);
    };
    require_two_right_values(wire);
}

TEST_CASE("a reply that is seconds late and out of order is never believed") {
    VirtualBus wire(GENERATE(rtu, rtu_over_tcp));
    const Duration late = GENERATE(2000ms, 2011ms, 2023ms, 2037ms, 5s, 15s);
    wire.on_request = [&](const SentFrame& request) {
        wire.deliver(wire.reply_to(request), wire.sent.size() == 1 ? late : 40ms);
    };
    std::vector<const VirtualBus::ExchangeResult*> results;
    for (std::uint16_t address = 0; address < 150; ++address) {
        results.push_back(&wire.submit(1, read_of(address)));
    }
    wire.run(1min);
    for (int address = 0; address < std::ssize(results); ++address) {
        CAPTURE(late.count());
        REQUIRE(value_of(*results[address]) == address);
    }
}

TEST_CASE("a device whose every reply is late gives no wrong value") {
    VirtualBus wire(rtu_over_tcp);
    const Duration late = GENERATE(700ms, 1s, 1300ms, 2s, 3s, 5s);
    wire.on_request = [&](const SentFrame& request) {
        const auto changing = static_cast<std::uint16_t>(wire.sent.size() % 100);
        const modbus::Block block = *modbus::parse_request(request.pdu).read;
        const modbus::Words words(block.count,
                                  static_cast<std::uint16_t>(100 * block.address + changing));
        wire.deliver(wire.frame(request.header, modbus::read_reply(4, words)),
                     wire.sent.size() == 1 ? 20ms : late);
    };
    std::vector<const VirtualBus::ExchangeResult*> results;
    for (std::uint16_t address = 0; address < 40; ++address) {
        results.push_back(&wire.submit(1, read_of(address)));
    }
    wire.run(10min);
    for (int address = 0; address < std::ssize(results); ++address) {
        CAPTURE(late.count());
        REQUIRE(value_of(*results[address]).value_or(100 * address) / 100 == address);
    }
}

TEST_CASE("behind a gateway that closes after each reply, every write arrives once") {
    VirtualBus wire(GENERATE(tcp, rtu_over_tcp));
    int answered_on = 0;
    int writes = 0;
    wire.on_request = [&](const SentFrame& request) {
        if (std::exchange(answered_on, wire.open_count) == wire.open_count) {
            return;
        }
        writes += request.pdu.front() == 6 ? 1 : 0;
        wire.deliver(wire.reply_to(request), 20ms);
        wire.after(25ms, [&wire, connection = wire.open_count] {
            if (wire.open_count == connection) {
                wire.lose_link();
            }
        });
    };
    require_two_right_values(wire);
    for (int stop = 1; stop <= 13; ++stop) {
        wire.submit(1, read_of(1));
        wire.submit(1, read_of(2));
        const auto& write = wire.submit(1, write_of(1, 1));
        wire.run(1s);
        REQUIRE(write.reply.outcome == Outcome::answered);
        REQUIRE(writes == stop);
    }
}

TEST_CASE("equal replies to different requests are accepted after a second read") {
    VirtualBus wire;
    wire.on_request = [&](const SentFrame& request) {
        wire.transmit(wire.frame(request.header, modbus::read_reply(4, {0})));
    };
    wire.submit(1, read_of(111));
    const auto& second = wire.submit(1, read_of(222));
    wire.run();
    CHECK(value_of(second) == 0);
    CHECK(wire.sent.size() == 3);
    CHECK(second.at < 200ms);
}

TEST_CASE("a bad reply is counted, and the read is retried") {
    const std::string url = GENERATE(rtu, ascii, tcp);
    const std::string kind =
        GENERATE(as<std::string>(), "checksum", "truncated", "wrong_unit", "mismatch", "timeout");
    CAPTURE(url, kind);
    VirtualBus wire(url);
    fail_first_request(wire, [&](const SentFrame& request) {
        Bytes bytes = wire.reply_to(request);
        if (kind == "checksum") {
            bytes[url == tcp ? 2 : bytes.size() / 2 + 1] ^= 1;
        } else if (kind == "truncated") {
            bytes.resize(bytes.size() - 2);
        } else if (kind == "wrong_unit") {
            bytes = wire.frame({2, request.header.transaction_id}, modbus::read_reply(4, {9}));
        } else if (kind == "mismatch") {
            bytes = wire.frame(request.header, modbus::read_reply(4, {9, 9}));
        }
        if (kind != "timeout") {
            wire.transmit(bytes);
        }
    });
    require_two_right_values(wire);
    // While the reply may still come, a read of another shape goes between the two.
    const bool overdue = url != tcp && kind != "checksum" && kind != "truncated";
    CHECK(wire.sent.size() == (overdue ? 4 : 3));
    CHECK(wire.errors(url == tcp && kind == "checksum" ? "noise" : kind) == 1);
}

TEST_CASE("two different replies that both match are both rejected") {
    VirtualBus wire(rtu_over_tcp);
    fail_first_request(wire, [&](const SentFrame& request) {
        const Bytes other = wire.frame(request.header, modbus::read_reply(4, {9}));
        wire.deliver(joined(other, wire.reply_to(request)), 20ms);
    });
    require_two_right_values(wire);
}

TEST_CASE("leading noise and unsolicited replies cost no retry") {
    VirtualBus wire(GENERATE(rtu, ascii));
    const Bytes unsolicited = wire.frame({1}, modbus::read_reply(4, {9}));
    wire.on_request = [&](const SentFrame& request) {
        wire.transmit(joined({0x00, 0xFF, 0x01, 0x04, ':'}, wire.reply_to(request)));
    };
    wire.submit(2, read_of(1));
    wire.deliver(unsolicited, 500ms);
    wire.run(1s);
    require_two_right_values(wire);
    CHECK(wire.sent.size() == 3);
    CHECK(wire.errors("noise") == 3);
    CHECK(wire.errors("unsolicited") == 1);
}

TEST_CASE("endless noise fails requests promptly, and requests work when the noise ends") {
    VirtualBus wire(GENERATE(rtu, ascii));
    std::mt19937 random(1);
    for (Duration at = 5ms; at < 3s; at += 2ms) {
        wire.deliver({static_cast<std::uint8_t>(random()), static_cast<std::uint8_t>(random())},
                     at);
    }
    const auto& read = wire.submit(1, read_of(111));
    wire.run(1500ms);
    const auto& write = wire.submit(1, write_of(1, 1));
    wire.run(1400ms);
    CHECK(read.reply.outcome == Outcome::no_answer);
    CHECK(write.reply.outcome == Outcome::not_sent);
    CHECK_THAT(write.reply.cause, Catch::Matchers::StartsWith("the bus is never silent"));
    wire.run(1s);
    require_two_right_values(wire);
}

TEST_CASE("with an echo, reads work and an unanswered write fails") {
    const bool configured = GENERATE(true, false);
    VirtualBus wire(GENERATE(rtu, ascii), [&](bus::Settings& bus) { bus.echo = configured; });
    wire.on_request = [&](const SentFrame& request) {
        wire.deliver(request.frame, 9ms);
        if (request.header.unit_id == 1) {
            wire.transmit(wire.reply_to(request), 80ms);
        }
    };
    require_two_right_values(wire);
    const auto& unanswered = wire.submit(2, write_of(1, 1));
    const auto& answered = wire.submit(1, write_of(1, 1));
    wire.run();
    CHECK(wire.arbiter().adapter_echoes());
    CHECK(unanswered.reply.outcome == Outcome::no_answer);
    CHECK(answered.reply.outcome == Outcome::answered);
    CHECK(wire.sent.size() == 4);
}

TEST_CASE("a reply that begins with its request's bytes is not an echo") {
    VirtualBus wire;
    wire.on_request = [&](const SentFrame& request) { wire.transmit(joined(request.frame, {0})); };
    const auto& status = wire.submit(1, {.pdu = modbus::read_status_request()});
    wire.run();
    CHECK(status.reply.pdu == Bytes{7, 0x41});
    CHECK_FALSE(wire.arbiter().adapter_echoes());
}

TEST_CASE("a missing echo is reported") {
    VirtualBus wire(rtu, [](bus::Settings& settings) { settings.echo = true; });
    const auto& result = wire.submit(1, read_of(111));
    wire.run();
    CHECK_THAT(result.reply.cause, Catch::Matchers::EndsWith("remove `echo`"));
}

TEST_CASE("a TCP write that times out is not resent, and aborts its connection") {
    VirtualBus wire(GENERATE(tcp, rtu_over_tcp));
    const bool expects_reply = GENERATE(true, false);
    fail_first_request(wire, [](const SentFrame&) {});
    modbus::Request write = write_of(1, 1);
    write.expects_reply = expects_reply;
    const auto& result = wire.submit(1, write);
    wire.run();
    CHECK(result.reply.outcome == (expects_reply ? Outcome::no_answer : Outcome::sent));
    CHECK(wire.aborts == (expects_reply ? 1 : 0));
    CHECK(wire.sent.size() == 1);
}

TEST_CASE("a half-open connection is replaced") {
    const Duration idle = GENERATE(1s, 60s);
    VirtualBus wire(tcp);
    wire.submit(1, read_of(1));
    wire.run(idle);
    wire.on_request = [&](const SentFrame& request) {
        if (wire.open_count > 1) {
            wire.transmit(wire.reply_to(request));
        }
    };
    SECTION("for reads") {
        const auto& first = wire.submit(1, read_of(111));
        wire.run(1s);
        CHECK(value_of(first).has_value() == (idle == 60s));
        require_two_right_values(wire);
    }
    SECTION("before a write, if it has been idle") {
        const auto& write = wire.submit(1, write_of(1, 1));
        wire.run();
        CHECK(write.reply.outcome == (idle == 60s ? Outcome::answered : Outcome::no_answer));
        CHECK(wire.sent.size() == 2);
    }
}

TEST_CASE("a connection that closes just as a read is sent costs no retry") {
    VirtualBus wire(tcp, [](bus::Settings& settings) { settings.retries = 0; });
    wire.on_request = [&](const SentFrame& request) {
        if (wire.sent.size() == 2) {
            wire.lose_link();
        } else {
            wire.transmit(wire.reply_to(request));
        }
    };
    require_two_right_values(wire);
    CHECK(wire.arbiter().report().connected);
}

TEST_CASE("an unreachable link is retried after a delay, and is used when it returns") {
    VirtualBus wire(GENERATE(rtu, tcp));
    wire.reachable = false;
    for (int i = 0; i < 100; ++i) {
        const auto& result = wire.submit(1, write_of(1, 1));
        wire.run(10ms);
        REQUIRE(result.reply.cause == "unreachable");
    }
    CHECK(wire.open_count <= 5);
    CHECK(wire.arbiter().report().problem == "unreachable");
    wire.reachable = true;
    wire.run(1s);
    require_two_right_values(wire);
    CHECK(wire.sent.size() == 2);
}

TEST_CASE("no mix of faults gives a wrong value") {
    const std::string url = GENERATE(rtu, ascii, rtu_over_tcp, tcp);
    VirtualBus wire(url);
    std::mt19937 random(2);
    wire.on_request = [&](const SentFrame& request) {
        Bytes bytes = wire.reply_to(request);
        Duration delay = 1ms * (20 + random() % 10);
        const std::size_t anywhere = random() % bytes.size();
        // A device's first duplicate looks like a real reply if the real reply is lost too.
        std::size_t fault = random() % 20;
        if (wire.sent.size() <= 2) {
            fault = 2;
        }
        if (fault == 0) { // Modbus TCP leaves its data to TCP's own checksum.
            bytes[url == tcp ? anywhere % 9 : anywhere] ^=
                static_cast<std::uint8_t>(1U << (random() % 7));
        } else if (fault == 1) {
            bytes.resize(anywhere);
        } else if (fault == 2) {
            wire.deliver(bytes, delay + 1ms * (wire.sent.size() == 1 ? 15 : random() % 20));
        } else if (fault == 3) {
            delay = 1ms * (250 + random() % 500);
        } else if (fault == 4) {
            bytes = joined(Bytes(1 + anywhere, static_cast<std::uint8_t>(random())), bytes);
        }
        wire.deliver(bytes, delay);
    };
    std::vector<const VirtualBus::ExchangeResult*> results;
    for (std::uint16_t address = 0; address < 400; ++address) {
        results.push_back(&wire.submit(1, read_of(address)));
    }
    wire.run(10min);
    int answered = 0;
    for (int address = 0; address < std::ssize(results); ++address) {
        CAPTURE(url, address);
        REQUIRE(value_of(*results[address]).value_or(address) == address);
        answered += value_of(*results[address]) ? 1 : 0;
    }
    CHECK(answered > 370);
}
