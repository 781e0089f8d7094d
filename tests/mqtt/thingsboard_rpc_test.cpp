#include "mqtt/thingsboard_rig.hpp"

namespace busbar::test {
namespace {

using namespace std::chrono_literals;

mqtt::ReceivedMessage rpc_message(const std::string& method, const std::string& params = "{}") {
    return {.topic = "v1/gateway/rpc",
            .payload = R"({"device":"genset","data":{"id":0,"method":")" + method +
                       R"(","params":)" + params + "}}"};
}

struct RpcRig : ThingsBoardRig {
    RpcRig() {
        mqtt.access = Access::configure;
        start_and_connect();
    }

    void deliver(const mqtt::ReceivedMessage& message) {
        broker.deliver(message);
        run_for(100ms);
    }

    /// The status or the error code of each reply: `done`, `expired`, `done repeated`.
    Lines replies() {
        Lines lines;
        for (const std::string& payload : payloads("v1/gateway/rpc")) {
            const Json job = Json::parse(payload)["data"];
            lines.push_back((job["error"].is_null() ? job["status"] : job["error"]["code"]).text() +
                            (job["repeated"] == true ? " repeated" : ""));
        }
        return lines;
    }

    void reconnect() {
        broker.disconnect();
        connect();
    }

    std::size_t starts() const { return writes(start_key).size(); }
};

} // namespace

TEST_CASE_METHOD(RpcRig, "an RPC's params are an object, an object as text, or a bare value") {
    deliver(rpc_message("set_mode", GENERATE(R"({"mode":2})", R"("{\"mode\":2}")", "2", R"("2")")));
    CHECK(genset.registers[mode] == 2);
    const Json reply = Json::parse(payloads("v1/gateway/rpc").at(0));
    CHECK(reply["device"] == "genset");
    CHECK(reply["id"] == 0);
    CHECK(reply["data"]["status"] == "done");
}

TEST_CASE_METHOD(RpcRig, "an RPC id that has had its reply may be used again") {
    const auto message = rpc_message("start", GENERATE("{}", "null", R"("")"));
    deliver(message);
    deliver(message);
    reconnect();
    deliver(message);
    shut_down();
    start_and_connect();
    deliver(message);
    CHECK(replies() == Lines(4, "done"));
    CHECK(starts() == 4);
}

TEST_CASE_METHOD(RpcRig, "an RPC that must not run is refused and audited") {
    auto retained = rpc_message("start");
    retained.retained = true;
    auto redelivered = rpc_message("start");
    redelivered.redelivered = true;
    const auto [message, code] = GENERATE_COPY(table<mqtt::ReceivedMessage, std::string>(
        {{retained, "expired"},
         {redelivered, "expired"},
         {rpc_message("start", R"({"expires":"2026-01-01T00:00:00Z"})"), "expired"},
         {rpc_message("start", "false"), "bad_argument"},
         {rpc_message("start", "[]"), "bad_argument"},
         {rpc_message("start", R"("{")"), "malformed"},
         {rpc_message(""), "malformed"},
         {rpc_message("strat"), "not_found"},
         {rpc_message("wipe"), "forbidden"}}));
    deliver(message);
    CHECK(replies() == Lines{code});
    CHECK(stored["genset"]["event"].rbegin()->second["status"] == "failed");
    CHECK(starts() == 0);
}

TEST_CASE_METHOD(RpcRig, "an RPC that waited in a stalled connection expires") {
    broker.freeze();
    run_for(13s);
    deliver(rpc_message("start"));
    broker.thaw();
    CHECK(replies() == Lines{"expired"});
    CHECK(starts() == 0);
}

TEST_CASE_METHOD(RpcRig, "the bridge's own reply, and what is no RPC, gets no reply") {
    deliver(rpc_message("start"));
    const std::string reply = payloads("v1/gateway/rpc").at(0);
    forget();
    for (const std::string& payload : Lines{reply, "", "start", "[]", R"({"device":"genset"})"}) {
        deliver({.topic = "v1/gateway/rpc", .payload = payload});
    }
    CHECK(replies().empty());
    CHECK(events.empty());
    CHECK(broker.options.importance({.topic = "v1/gateway/rpc", .payload = reply}) ==
          mqtt::Importance::none);
}

TEST_CASE_METHOD(RpcRig, "an RPC that ThingsBoard repeats on a new connection runs once") {
    decide = [](const mqtt::Message& message) {
        return message.topic == "v1/gateway/rpc" ? Reaction::hold : Reaction::acknowledge;
    };
    deliver(rpc_message("start"));
    CHECK(replies() == Lines{"done"});
    decide = nullptr;
    broker.disconnect();
    if (GENERATE(false, true)) {
        stop_destination();
        crash();
        start_destination();
    }
    connect();
    CHECK(replies().empty());

    SECTION("it gets the first job, and then the id is free") {
        deliver(rpc_message("start"));
        CHECK(replies() == Lines{"done repeated"});
        CHECK(starts() == 1);
    }
    SECTION("if it is not repeated, the id becomes free too") {
        run_for(61s);
    }
    deliver(rpc_message("start"));
    CHECK(replies() == Lines{"done"});
    CHECK(starts() == 2);
}

TEST_CASE_METHOD(RpcRig, "a job that outlasts its connection replies only if it is asked again") {
    deliver(rpc_message("crank"));
    reconnect();
    const bool asked_again = GENERATE(false, true);
    if (asked_again) {
        deliver(rpc_message("crank"));
    }
    run_for(10s);
    CHECK(replies() == (asked_again ? Lines{"done repeated"} : Lines{}));
    CHECK(starts() == 2); // `crank` presses the key twice.
}

TEST_CASE_METHOD(RpcRig, "a stop is never taken for a repeat, and has room in a flood") {
    broker.freeze();
    deliver(rpc_message("stop"));
    reconnect();
    deliver(rpc_message("stop"));
    CHECK(writes(stop_key).size() == 2);
    CHECK(broker.options.importance(rpc_message("stop", "null")) == mqtt::Importance::vital);
    CHECK(broker.options.importance(rpc_message("stop", "1")) == mqtt::Importance::usual);
    CHECK(broker.options.importance(rpc_message("start")) == mqtt::Importance::usual);
}

TEST_CASE_METHOD(RpcRig, "a reply masks a possible password, unless the caller asks for it") {
    const auto read = [this](const std::string& params) {
        deliver(rpc_message("read_secret", params));
        return Json::parse(payloads("v1/gateway/rpc").at(0))["data"]["result"].dump();
    };
    CHECK(read("{}") == R"({"code":"P1","value":"****"})");
    CHECK(read(R"({"reveal":true})") == R"({"code":"P1","value":700,"words":[700]})");
}

TEST_CASE_METHOD(RpcRig, "a result that is too large for ThingsBoard is left out of the reply") {
    limits = R"({"maxPayloadSize":500,"rateLimits":{},"gatewayRateLimits":{}})";
    reconnect();
    deliver(rpc_message("download"));
    run_for(10s);
    const std::string reply = payloads("v1/gateway/rpc").at(0);
    CHECK(reply.size() < 500);
    const Json job = Json::parse(reply)["data"];
    CHECK(job["status"] == "done");
    CHECK(job["result"].is_null());
    CHECK(job["result_error"].is_text());
}

TEST_CASE_METHOD(RpcRig, "the reply for an offline device does not leave it connected") {
    genset.powered = false;
    run_for(20s);
    deliver(rpc_message("start"));
    CHECK(replies() == Lines{"offline"});
    run_for(2s);
    CHECK(sessions.empty());
}

} // namespace busbar::test
