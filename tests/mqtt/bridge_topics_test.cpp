#include "mqtt/retaining_rig.hpp"
#include "support/version.hpp"

namespace busbar::test {

using namespace std::chrono_literals;

TEST_CASE_METHOD(RetainingRig, "the bridge's info lists the devices of the destination") {
    add_device("info", 2);
    add_device("health", 3);
    add_device("private", 4);
    mqtt.selection.devices = {"genset", "info", "health"};
    restart_destination();
    CHECK(Json::parse(retained.at("busbar/plant/info")) ==
          Json::object({{"name", "plant"},
                        {"version", version()},
                        {"devices", Lines{"genset", "info", "health"}}}));
    CHECK(Json::parse(retained.at("busbar/plant/info/info"))["id"] == "info");
    CHECK(retained.at("busbar/plant/health/status") == "online");
    CHECK(Json::parse(retained.at("busbar/plant/health"))["uptime"] == 0);
}

TEST_CASE_METHOD(RetainingRig, "health comes once a minute, or less often with every") {
    const auto [every, count] =
        GENERATE(table<Duration, std::size_t>({{0s, 11}, {10s, 11}, {5min, 3}}));
    mqtt.every = every;
    restart_destination();
    run_for(10min);
    const auto published = broker.take("plant/health");
    REQUIRE(published.size() == count);
    const Json health = Json::parse(published.back().payload);
    CHECK(health["uptime"] == 600);
    CHECK(health["last_reload"].is_null());
    const Json& line = health["buses"].members().at(0).value;
    CHECK(line["requests"].integer() >= 1200);
    CHECK(line["errors"] == 0);
}

} // namespace busbar::test
