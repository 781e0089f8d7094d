#include "mqtt/destination_rig.hpp"

namespace busbar::test {
namespace {

using namespace std::chrono_literals;

struct OutboxRig : DestinationRig {
    OutboxRig() { start_connected(); }

    /// Stores an alarm for each code. The code's first letter is the device.
    void raise(const Lines& codes) {
        for (const auto& code : codes) {
            const Event event{.time = time.loop.wall_time(),
                              .device = code.substr(0, 1),
                              .type = EventType::alarm_raised,
                              .details = Json::object({{"alarm", code}})};
            last = store->commit({.events = {event}}).get().at(0);
            destination->on_event(last);
        }
        run_for(0ms);
    }

    /// The codes of the alarms that are in the outbox on disk.
    Lines waiting() {
        Lines codes;
        for (const auto& event : store->outbox("mqtt", 0, 1000).get()) {
            codes.push_back(event.details["alarm"].text());
        }
        return codes;
    }

    Event last;
};

} // namespace

TEST_CASE_METHOD(OutboxRig, "an event stays in the outbox until the broker acknowledges it") {
    broker.react("/event", Reaction::hold);
    raise({"a1"});
    const auto published = broker.take();
    REQUIRE(published.size() == 1);
    CHECK(published[0].topic == "busbar/plant/a/event");
    CHECK(published[0].payload == R"({"id":)" + std::to_string(last.id) +
                                      R"(,"time":"2026-01-01T00:00:00.500Z","device":"a",)"
                                      R"("type":"alarm_raised","alarm":"a1"})");
    CHECK(published[0].qos == 1);
    CHECK_FALSE(published[0].retain);
    CHECK(waiting() == Lines{"a1"});
    broker.report(0);
    CHECK(waiting().empty());
}

TEST_CASE_METHOD(OutboxRig, "events of an outage are published in order after it") {
    broker.disconnect();
    raise({"a1", "b1", "a2"});
    broker.disconnect();
    broker.connect();
    CHECK(take("/event") == Lines{"a/event a1", "b/event b1", "a/event a2"});
    CHECK(waiting().empty());
}

TEST_CASE_METHOD(OutboxRig, "an event that finds the connection dead is sent on the next one") {
    broker.connected = false;
    raise({"a1", "a2"});
    broker.reconnect();
    CHECK(take("/event") == Lines{"a/event a1", "a/event a2"});
}

TEST_CASE_METHOD(OutboxRig, "only the events without an acknowledgement are sent again") {
    broker.react("/event", Reaction::hold);
    raise({"a1", "a2", "a3"});
    CHECK(take() == Lines{"a/event a1", "a/event a2", "a/event a3"});

    Lines expected;
    SECTION("the connection is lost before any acknowledgement") {
        expected = {"a/event a1", "a/event a2", "a/event a3"};
    }
    SECTION("the connection is lost between two acknowledgements") {
        broker.report(0);
        broker.report(1, mqtt::SendResult::lost);
        expected = {"a/event a2", "a/event a3"};
    }
    SECTION("the connection is lost after all acknowledgements, which came in reverse") {
        broker.report(2);
        broker.report(1);
        broker.report(0);
    }
    SECTION("later events are acknowledged, but the first is not") {
        broker.report(2);
        broker.report(1);
        CHECK(waiting() == Lines{"a1", "a2", "a3"});
        expected = {"a/event a1", "a/event a2", "a/event a3"};
    }
    broker.react("/event", Reaction::acknowledge);
    broker.reconnect();
    CHECK(take("/event") == expected);
    CHECK(waiting().empty());
}

TEST_CASE_METHOD(OutboxRig, "a late result from an earlier connection acknowledges nothing") {
    broker.react("/event", Reaction::hold);
    raise({"a1"});
    broker.reconnect();
    CHECK(take("/event") == Lines{"a/event a1", "a/event a1"});
    broker.report(0, GENERATE(mqtt::SendResult::acknowledged, mqtt::SendResult::lost));
    CHECK(waiting() == Lines{"a1"});
    broker.report(1);
    raise({"a2"});
    CHECK(take("/event") == Lines{"a/event a2"});
}

TEST_CASE_METHOD(OutboxRig, "a refused topic delays no other, and is retried every 2 minutes") {
    broker.react("/b/event", Reaction::refuse);
    raise({"a1", "b1", "a2"});
    raise({"b2", "a3"});
    CHECK(take() == Lines{"a/event a1", "b/event b1", "a/event a2", "a/event a3"});
    CHECK(waiting() == Lines{"b1", "b2"});

    run_for(119s);
    CHECK(take("/event").empty());
    run_for(1s);
    CHECK(take("/event") == Lines{"b/event b1", "b/event b2"});
    CHECK(waiting() == Lines{"b1", "b2"});

    broker.react("/b/event", Reaction::acknowledge);
    run_for(2min);
    CHECK(take("/event") == Lines{"b/event b1", "b/event b2"});
    CHECK(waiting().empty());
}

TEST_CASE_METHOD(OutboxRig, "an event that makes the broker disconnect three times is set aside") {
    broker.react("/b/event", Reaction::disconnect);
    raise({"a1", "b1", "a2"});
    CHECK(take("/event") == Lines{"a/event a1", "b/event b1"});
    for (int attempt = 2; attempt <= 3; ++attempt) {
        broker.connect();
        CHECK(take("/event") == Lines{"b/event b1"});
    }
    broker.connect();
    CHECK(take("/event") == Lines{"a/event a2"});
    CHECK(waiting() == Lines{"b1"});

    SECTION("the uplink was at fault, so the event follows within seconds") {
        broker.react("/b/event", Reaction::acknowledge);
        run_for(4s);
        CHECK(take("/event") == Lines{"b/event b1"});
        CHECK(waiting().empty());
    }
    SECTION("the event is at fault, so it is tried less and less often") {
        std::vector<std::int64_t> seconds_between;
        for (std::int64_t seconds = 1; seconds_between.size() < 7; ++seconds) {
            run_for(1s);
            if (!broker.connected) {
                seconds_between.push_back(std::exchange(seconds, 0));
                broker.connect();
            }
        }
        CHECK(seconds_between == std::vector<std::int64_t>{4, 4, 4, 16, 64, 120, 120});
        CHECK(waiting() == Lines{"b1"});
    }
}

TEST_CASE_METHOD(OutboxRig, "after two short connections, one message is sent at a time") {
    broker.react("/event", Reaction::hold);
    raise({"a1", "a2", "a3"});
    broker.reconnect();
    broker.take();
    broker.reconnect();
    CHECK(take("/event") == Lines{"a/event a1"});
    broker.react("/event", Reaction::acknowledge);
    broker.report(6);
    CHECK(take("/event") == Lines{"a/event a2", "a/event a3"});
}

TEST_CASE_METHOD(OutboxRig, "an event that the broker defers is sent again, in order") {
    broker.react("/event", Reaction::defer);
    raise({"a1", "a2"});
    broker.take();
    broker.react("/event", Reaction::acknowledge);
    run_for(2s);
    CHECK(take("/event") == Lines{"a/event a1", "a/event a2"});
    CHECK(waiting().empty());
}

TEST_CASE_METHOD(OutboxRig, "a topic that is always deferred delays the others for seconds only") {
    broker.react("/b/event", Reaction::defer);
    raise({"b1", "a1"});
    run_for(30s);
    CHECK(waiting() == Lines{"b1"});
}

TEST_CASE_METHOD(OutboxRig, "after an event is set aside, its topic still ends with the newest") {
    bool defers = true;
    broker.decide = [&defers](const mqtt::Message& message) {
        const bool is_first = message.payload.find("\"b1\"") != std::string::npos;
        return defers && is_first ? Reaction::defer : Reaction::acknowledge;
    };
    raise({"b1", "b2"});
    run_for(30s);
    defers = false;
    run_for(3min);
    CHECK(take("/event").back() == "b/event b2");
    CHECK(waiting().empty());
}

TEST_CASE_METHOD(OutboxRig, "a message that is never acknowledged ends the connection") {
    const bool answers_probes = GENERATE(true, false);
    broker.react("/event", Reaction::drop);
    if (!answers_probes) {
        broker.freeze();
    }
    raise({"a1"});
    run_for(answers_probes ? 5s : 29s);
    CHECK(broker.reconnects == 0);
    run_for(1s);
    CHECK(broker.reconnects == 1);
    broker.react("/event", Reaction::acknowledge);
    broker.connect();
    run_for(5s);
    CHECK(waiting().empty());
}

TEST_CASE_METHOD(OutboxRig, "the broker's Receive Maximum is never exceeded") {
    broker.disconnect();
    broker.connect({.receive_maximum = 2});
    broker.take();
    broker.react("/event", Reaction::hold);
    raise({"a1", "a2", "a3", "a4"});
    CHECK(take("/event") == Lines{"a/event a1", "a/event a2"});
    broker.report(1);
    CHECK(take() == Lines{"a/event a3"});
    broker.report(0);
    CHECK(take() == Lines{"a/event a4"});
}

TEST_CASE_METHOD(OutboxRig, "an event that is too large for the broker is kept and not sent") {
    const std::string large(400, 'b');
    broker.disconnect();
    broker.connect({.packet_bytes = 400});
    raise({large, "a1"});
    CHECK(take("/event") == Lines{"a/event a1"});
    CHECK(waiting() == Lines{large});
}

TEST_CASE_METHOD(OutboxRig, "events that wait at a restart are published after it") {
    broker.react("/event", Reaction::hold);
    raise({"a1", "a2", "a3"});
    broker.report(0);
    broker.take();
    shut_down();
    CHECK(waiting() == Lines{"a2", "a3"});

    broker.react("/event", Reaction::acknowledge);
    start_destination();
    broker.connect();
    CHECK(take("/a/event") == Lines{"a/event a2", "a/event a3"});
    CHECK(waiting().empty());
}

} // namespace busbar::test
