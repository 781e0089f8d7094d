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
    const auto [message, code] = GENERATE_COPY(table<mqtt::ReceivedMessage, std::string>(
        {{{.payload = "{}", .retained = true}, "expired"},
         {{.payload = "{}", .redelivered = true}, "expired"},
         {{.payload = "{}", .time_left = 0s}, "expired"},
         {{.payload = R"({"expires": "2026-01-01T00:00:00Z"})"}, "expired"},
         {{.payload = R"({"expires": "2027-01-01T00:00:00Z"})", .time_left = 0s}, "expired"},
         {{.payload = ""}, "malformed"},
         {{.too_large = true}, "too_large"},
         {{.payload = "{}", .response_topic = "busbar/plant/genset/command/start"}, "bad_argument"},
         {{.payload = "{}", .response_topic = "busbar/plant/genset/command/set_mode/2"},
          "bad_argument"},
         {{.payload = "{}", .response_topic = "busbar/plant/genset/value/mode"}, "bad_argument"}}));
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
    const Json first = Json::parse(results[0].payload);
    const Json second = Json::parse(results[1].payload);
    CHECK(second["id"] == first["id"]);
    CHECK(first["repeated"].is_null());
    CHECK(second["repeated"] == true);
    CHECK(starts() == 1);
}

TEST_CASE_METHOD(CommandsRig, "a command that waited while the process was suspended expires") {
    broker.freeze();
    time.clock.skip(1min);
    send("command/start", {.payload = "{}"});
    CHECK(take("/result") == Lines{"genset/result expired"});
    CHECK(starts() == 0);
    broker.thaw();
    send("command/start", {.payload = "{}"});
    CHECK(take("/result") == Lines{"genset/result done"});
}

TEST_CASE_METHOD(CommandsRig, "a command may be as old as the silence before it") {
    const auto [stall, time_left, outcome] = GENERATE(
        table<Duration, std::optional<Duration>, std::string>({{13s, std::nullopt, "expired"},
                                                               {55s, std::nullopt, "expired"},
                                                               {6s, 3s, "expired"},
                                                               {6s, std::nullopt, "done"},
                                                               {0s, 1s, "done"}}));
    stop_destination();
    mqtt.client.keep_alive = 30s;
    start_connected();
    run_for(61'900ms);
    broker.freeze();
    run_for(stall);
    send("command/start", {.payload = "{}", .time_left = time_left});
    broker.thaw();
    CHECK(take("/result") == Lines{"genset/result " + outcome});
    CHECK(starts() == (outcome == "done" ? 1 : 0));
}

TEST_CASE_METHOD(CommandsRig, "a caller gets its result after a reload or a crash") {
    send("command/crank",
         {.payload = R"({"id": 7})", .response_topic = "scada/out", .correlation = "\xff"});
    const bool crashes = GENERATE(false, true);
    stop_destination();
    if (crashes) {
        crash();
    }
    start_destination();
    broker.connect();
    run_for(10s);
    const auto results = broker.take("scada/out");
    REQUIRE(results.size() == 1);
    CHECK(results[0].correlation == "\xff");
    CHECK(Json::parse(results[0].payload)["request_id"] == 7);
    CHECK(take("/result") ==
          Lines{crashes ? "genset/result outcome_unknown" : "genset/result done"});

    stop_destination();
    start_destination();
    broker.connect();
    CHECK(take("/result").empty());
}

TEST_CASE_METHOD(DestinationRig, "a possible password goes only to the caller who asks for it") {
    mqtt.access = Access::configure;
    start_connected();
    const auto read = [this](const std::string& payload, const std::string& response_topic) {
        broker.deliver({.topic = "busbar/plant/genset/command/read_secret",
                        .payload = payload,
                        .response_topic = response_topic});
        run_for(100ms);
        Lines results;
        for (const auto& message : broker.take("result")) {
            results.push_back(message.topic + ' ' + Json::parse(message.payload)["result"].dump());
        }
        return results;
    };
    const std::string shared = "busbar/plant/genset/result ";
    const std::string masked = R"({"code":"P1","value":"****"})";
    const std::string clear = R"({"code":"P1","value":700,"words":[700]})";
    CHECK(read("{}", "") == Lines{shared + masked});
    CHECK(read(R"({"reveal": true})", "") == Lines{shared + clear});
    CHECK(read("{}", "my/result") == Lines{"my/result " + clear, shared + masked});
}

TEST_CASE_METHOD(CommandsRig, "the result of a stop goes ahead of waiting refusals") {
    broker.connected = false;
    for (int count = 0; count < 50; ++count) {
        broker.deliver({.topic = "busbar/plant/genset/command/stpo", .payload = "{}"});
    }
    send("command/stop", {.payload = "{}"});
    broker.reconnect();
    CHECK(take("/result").at(0) == "genset/result done");
}

TEST_CASE_METHOD(CommandsRig, "only a valid stop has the inbox's room for vital messages") {
    const auto is_vital = [this](const std::string& command, const std::string& payload) {
        return broker.options.importance({.topic = "busbar/plant/genset/command/" + command,
                                          .payload = payload}) == mqtt::Importance::vital;
    };
    CHECK(is_vital("stop", R"({"id": 1})"));
    CHECK_FALSE(is_vital("stpo", "{}"));
    CHECK_FALSE(is_vital("stop", "{"));
    CHECK_FALSE(is_vital("stop", R"({"when": "now"})"));
    CHECK_FALSE(is_vital("stop", R"({"confirm": "genset"})"));
}

TEST_CASE_METHOD(CommandsRig, "a result waits through an outage, and the command is not repeated") {
    broker.deliver({.topic = "busbar/plant/genset/command/start", .payload = "{}"});
    broker.disconnect();
    run_for(1min);
    broker.connect();
    CHECK(take("/result") == Lines{"genset/result done"});
    CHECK(starts() == 1);
}

TEST_CASE_METHOD(CommandsRig, "results that are lost or deferred are sent again") {
    broker.react("/result", GENERATE(Reaction::hold, Reaction::defer));
    send("command/start", {.payload = "{}"});
    send("command/strat", {.payload = "{}"});
    for (int attempt = 1; attempt <= 4; ++attempt) {
        broker.reconnect();
    }
    broker.take();
    broker.react("/result", Reaction::acknowledge);
    broker.reconnect();
    run_for(10s);
    CHECK(take("/result") == Lines{"genset/result done", "genset/result not_found"});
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

TEST_CASE_METHOD(CommandsRig, "the parts of a result keep to the broker's packet size") {
    broker.disconnect();
    broker.connect({.packet_bytes = 2000});
    request_large_result();
    std::int64_t next_row = 0;
    for (const auto& message : broker.take("/result")) {
        const Json part = Json::parse(message.payload);
        for (const Json& row : part["result"]["records"].items()) {
            REQUIRE(row == next_row++);
        }
    }
    CHECK(next_row == 2500);
}

TEST_CASE_METHOD(CommandsRig, "a reply that is over the broker's packet size becomes an error") {
    send("command/start", {.payload = "{}"});
    broker.disconnect();
    broker.connect({.packet_bytes = 250});
    send("request/events", {.payload = "{}"});
    CHECK(take("/reply") == Lines{"genset/reply too_large"});
}

TEST_CASE_METHOD(CommandsRig, "a reply has as many events as fit the broker's packet size") {
    for (int count = 0; count < 10; ++count) {
        send("command/start", {.payload = "{}"});
    }
    broker.disconnect();
    broker.connect({.packet_bytes = 2000});
    send("request/events", {.payload = "{}", .response_topic = std::string(200, 'x') + "/reply"});
    const auto replies = broker.take("/reply");
    REQUIRE(replies.size() == 2);
    CHECK(replies[1].payload == replies[0].payload);
    CHECK(replies[1].payload.size() > 1400);
    CHECK(Json::parse(replies[1].payload)["result"]["more"] == true);
}

TEST_CASE_METHOD(CommandsRig, "a result keeps its status if the broker's packet size shrinks") {
    broker.react("/result", Reaction::hold);
    send("command/download", {.payload = "{}"});
    run_for(2s);
    const std::size_t size = broker.take("/result").at(0).payload.size();
    broker.disconnect();
    broker.connect({.packet_bytes = size});
    CHECK(take_parts() == Lines{"the result is larger than the broker allows"});
}

TEST_CASE_METHOD(CommandsRig, "a part that the broker cannot take ends the result with an error") {
    broker.react("/result", Reaction::hold);
    request_large_result();
    broker.take();
    broker.disconnect();
    broker.connect({.packet_bytes = 2000});
    CHECK(take_parts() == Lines{"the broker does not accept the result's parts"});
}

TEST_CASE_METHOD(CommandsRig, "a large result waits for as long as its topic is set aside") {
    broker.react("/result", Reaction::disconnect);
    send("command/start", {.payload = "{}"});
    const int breaks = GENERATE(3, 7);
    for (int attempt = 2; attempt <= breaks; ++attempt) {
        broker.connect();
        while (attempt > 3 && broker.connected) {
            run_for(1s);
        }
    }
    broker.take();
    broker.react("/result", Reaction::acknowledge);
    broker.connect();
    request_large_result();
    CHECK(take("/result").empty());
    run_for(breaks == 3 ? 6s : 2min);
    CHECK(take("/result") == Lines(4, "genset/result done"));
}

TEST_CASE_METHOD(CommandsRig, "a retained request is ignored, and an expired one is refused") {
    send("request/group", {.payload = "live", .retained = true});
    send("request/group", {.payload = R"({"group": "live", "expires": "2026-01-01T00:00:00Z"})"});
    send("request/group", {.payload = "live", .time_left = 1min});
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
