#include <algorithm>

#include "mqtt/destination_rig.hpp"
#include "support/catch.hpp"

namespace busbar::test {
namespace {

using namespace std::chrono_literals;

struct QueryRig : DestinationRig {
    void ask(const std::string& what, int times = 1) {
        for (; times > 0; --times) {
            broker.deliver({.topic = "busbar/plant/request/" + what, .payload = "{}"});
        }
    }
    /// Takes the replies, and counts them by their error's code, or as `ok`.
    std::map<std::string, int> outcomes() {
        std::map<std::string, int> counts;
        for (const mqtt::Message& message : broker.take("plant/reply")) {
            const Json error = Json::parse(message.payload)["error"];
            ++counts[error.is_null() ? "ok" : error["code"].text()];
        }
        return counts;
    }
};

using Counts = std::map<std::string, int>;

TEST_CASE_METHOD(QueryRig, "a flood of requests is slowed, then refused, and then dropped") {
    start_connected();
    ask("alarms", 2000);
    CHECK(outcomes() == Counts{{"ok", 100}, {"busy", 1000}});
    run_for(1100ms);
    CHECK(outcomes() == Counts{{"ok", 5}});
    run_for(10s);
    Counts later = outcomes();
    CHECK(later["ok"] + later["busy"] == 95);
    CHECK(later["ok"] <= 21); // Only those that had their turn within 5 s.
    ask("alarms");
    CHECK(outcomes() == Counts{{"ok", 1}});
}

TEST_CASE_METHOD(QueryRig, "large replies count against the rate, even if all are asked at once") {
    start_connected();
    run_for(5min); // It fills the trace.
    broker.take();
    for (int times = 0; times < 100; ++times) {
        broker.deliver({.topic = "busbar/plant/request/trace", .payload = "bus"});
    }
    run_for(1s);
    std::size_t bytes = 0;
    for (const mqtt::Message& message : broker.take("plant/reply")) {
        bytes += message.payload.size();
    }
    CHECK(bytes > 1'000'000);
    CHECK(bytes < 2'200'000); // 100 requests at once and 5 in a second, of 20 kB each.
}

TEST_CASE_METHOD(QueryRig, "replies that the broker does not take hold up no event and no stop") {
    start_connected();
    broker.react("plant/reply", Reaction::drop);
    ask("buses", 300);
    broker.deliver({.topic = "busbar/plant/genset/command/stop", .payload = "{}"});
    genset.registers[alarm_bits] = 1;
    run_for(2s);
    CHECK(take("/result") == Lines{"genset/result done"});
    CHECK(std::ranges::any_of(broker.take("/event"), [](const mqtt::Message& event) {
        return Json::parse(event.payload)["type"] == "alarm_raised";
    }));
    CHECK(broker.take("plant/reply").size() < 100);
}

TEST_CASE_METHOD(QueryRig,
                 "requests that wait for their turn do not delay the destination's stop") {
    start_connected();
    ask("alarms", 125);
    CHECK(stop_destination() < 2s);
}

} // namespace
} // namespace busbar::test
