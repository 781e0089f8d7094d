#include "mqtt/destination_rig.hpp"

namespace busbar::test {
namespace {

using namespace std::chrono_literals;

struct CommandsRig : DestinationRig {
    CommandsRig() { start_connected(); }

    /// Delivers the message on a topic of the genset, and gives it 100 ms.
    void send(const std::string& topic, mqtt::ReceivedMessage message) {
        message.topic = "busbar/plant/genset/" + topic;
        broker.deliver(message);
        run_for(100ms);
    }

    std::size_t starts() const { return writes(start_key).size(); }

    /// Stores a finished job with 2,500 rows, and asks for its result.
    void request_large_result(int from_part = 1) {
        const Job job{.id = "large",
                      .device = "genset",
                      .command = "download",
                      .status = JobStatus::done,
                      .result = Json::object(),
                      .rows_member = "records",
                      .rows = 2500};
        store::ResultRows rows{job.id};
        for (int row = 0; row < job.rows; ++row) {
            rows.rows.push_back(std::to_string(row));
        }
        store->commit({.jobs = {{job}}, .results = {rows}}).get();
        const auto arguments = Json::object({{"job", job.id}, {"from_part", from_part}});
        send("request/job", {.payload = arguments.dump()});
    }

    /// `1/3 0-999` for each part on `result`.
    Lines take_parts() {
        Lines parts;
        for (const auto& message : broker.take("/result")) {
            const Json json = Json::parse(message.payload);
            if (const Json* error = json.find("result_error")) {
                parts.push_back(error->text());
                continue;
            }
            const auto& records = json["result"]["records"].items();
            parts.push_back(json["part"].dump() + '/' + json["parts"].dump() + ' ' +
                            records.front().dump() + '-' + records.back().dump());
        }
        return parts;
    }
};

} // namespace

TEST_CASE_METHOD(CommandsRig, "a command acts once, is audited, and gets a result") {
    send("command/set_mode", {.payload = GENERATE("2", R"({"mode": 2})")});
    CHECK(genset.registers[mode] == 2);
    CHECK(writes(mode).size() == 1);
    CHECK(take("/event") == Lines{"genset/event queued", "genset/event done"});
    CHECK(take("/result") == Lines{"genset/result done"});
}

TEST_CASE_METHOD(CommandsRig, "a result also goes to the response topic, with the correlation") {
    send("command/start",
         {.payload = R"({"id": 41})", .response_topic = "scada/result", .correlation = "abc"});
    const auto results = broker.take("/result");
    REQUIRE(results.size() == 2);
    CHECK(results[0].topic == "busbar/plant/genset/result");
    CHECK(results[1].topic == "scada/result");
    CHECK(results[1].correlation == "abc");
    CHECK(results[1].payload == results[0].payload);
    CHECK(Json::parse(results[0].payload)["request_id"] == 41);
}

TEST_CASE_METHOD(CommandsRig, "a command that must not run is refused with a result") {
    const Timestamp past = VirtualClock::wall_start;
    const auto [message, code] = GENERATE_COPY(table<mqtt::ReceivedMessage, std::string>(
        {{{.payload = "{}", .retained = true}, "expired"},
         {{.payload = "{}", .redelivered = true}, "expired"},
         {{.payload = "{}", .expires = past}, "expired"},
         {{.payload = R"({"expires": "2026-01-01T00:00:00Z"})"}, "expired"},
         {{.payload = R"({"expires": "2027-01-01T00:00:00Z"})", .expires = past}, "expired"},
         {{.payload = ""}, "malformed"},
         {{.too_large = true}, "too_large"},
         {{.payload = "{}", .response_topic = "busbar/plant/genset/command/start"},
          "bad_argument"}}));
    send("command/start", message);
    CHECK(take("/result") == Lines{"genset/result " + code});
    CHECK(take("/command/").empty());
    CHECK(starts() == 0);
}

TEST_CASE_METHOD(CommandsRig, "a command needs the access that the mqtt section gives") {
    send("command/wipe", {.payload = R"({"confirm": "genset"})"});
    CHECK(take("/result") == Lines{"genset/result forbidden"});
    CHECK(starts() == 0);
}

TEST_CASE_METHOD(CommandsRig, "a retained command is refused once, and its deletion is ignored") {
    for (int connection = 0; connection < 3; ++connection) {
        send("command/start", {.payload = "{}", .retained = true});
        broker.reconnect();
    }
    send("command/start", {.payload = "", .retained = true});
    CHECK(take("/result") == Lines{"genset/result expired"});
    CHECK(starts() == 0);
}

TEST_CASE_METHOD(CommandsRig, "a redelivered command with an id gets the first job's result") {
    send("command/start", {.payload = R"({"id": "night"})"});
    send("command/start", {.payload = R"({"id": "night"})", .redelivered = true});
    const auto results = broker.take("/result");
    REQUIRE(results.size() == 2);
    CHECK(results[1].payload == results[0].payload);
    CHECK(starts() == 1);
}

TEST_CASE_METHOD(CommandsRig, "a command that waited while the process was suspended expires") {
    time.clock.skip(1min);
    send("command/start", {.payload = "{}"});
    CHECK(take("/result") == Lines{"genset/result expired"});
    CHECK(starts() == 0);
    run_for(1s);
    send("command/start", {.payload = "{}"});
    CHECK(take("/result") == Lines{"genset/result done"});
}

TEST_CASE_METHOD(CommandsRig, "a result waits through an outage, and the command is not repeated") {
    broker.deliver({.topic = "busbar/plant/genset/command/start", .payload = "{}"});
    broker.disconnect();
    run_for(1min);
    broker.connect();
    CHECK(take("/result") == Lines{"genset/result done"});
    CHECK(starts() == 1);
}

TEST_CASE_METHOD(CommandsRig, "lost results are sent again in order, three times at most") {
    broker.react("/result", Reaction::hold);
    send("command/start", {.payload = "{}"});
    send("command/strat", {.payload = "{}"});
    for (int attempt = 1; attempt <= 3; ++attempt) {
        CHECK(take("/result") == Lines{"genset/result done", "genset/result not_found"});
        broker.reconnect();
    }
    CHECK(take("/result").empty());
    CHECK(starts() == 1);
}

TEST_CASE_METHOD(CommandsRig, "a procedure reports its progress at most once in 2 s") {
    send("command/download", {.payload = "{}"});
    run_for(1900ms);
    CHECK(take("/progress") == Lines{"genset/progress queued"});
    CHECK(take("/result") == Lines{"genset/result done"});
}

TEST_CASE_METHOD(CommandsRig,
                 "a large result comes in parts, each after the last is acknowledged") {
    broker.react("/result", Reaction::hold);
    request_large_result();
    CHECK(take("/reply") == Lines{"genset/reply job"});
    CHECK(take_parts() == Lines{"1/3 0-999"});
    broker.report(0);
    CHECK(take_parts() == Lines{"2/3 1000-1999"});
    broker.react("/result", Reaction::acknowledge);
    broker.reconnect();
    CHECK(take_parts() == Lines{"2/3 1000-1999", "3/3 2000-2499"});
}

TEST_CASE_METHOD(CommandsRig, "a large result can be requested from a later part") {
    request_large_result(3);
    CHECK(take_parts() == Lines{"3/3 2000-2499"});
}

TEST_CASE_METHOD(CommandsRig, "a part that is refused three times ends the result with an error") {
    broker.react("/result", Reaction::refuse);
    request_large_result();
    CHECK(take_parts() == Lines{"1/3 0-999", "1/3 0-999", "1/3 0-999",
                                "the broker does not accept the result's parts"});
}

TEST_CASE_METHOD(CommandsRig, "a retained request is ignored, and an expired one is refused") {
    send("request/group", {.payload = "live", .retained = true});
    send("request/group", {.payload = "live", .expires = VirtualClock::wall_start});
    send("request/group", {.payload = "live", .expires = VirtualClock::wall_start + 1min});
    CHECK(take("/reply") == Lines{"genset/reply expired", "genset/reply group"});
}

TEST_CASE_METHOD(CommandsRig, "a stop waits for a request in progress") {
    genset.replies_to_lose = 1;
    broker.deliver({.topic = "busbar/plant/genset/request/group", .payload = "panel"});
    const Duration took = stop_destination();
    CHECK(took > 500ms); // The bus repeats the read after its timeout.
    CHECK(took < 2s);
}

} // namespace busbar::test
