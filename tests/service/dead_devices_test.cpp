#include <algorithm>

#include "service/service_rig.hpp"
#include "service/test_genset.hpp"

namespace busbar::test {

using namespace std::chrono_literals;

TEST_CASE_METHOD(ServiceRig, "after a power cut, dead meters delay neither a stop nor an alarm") {
    add_meters(GENERATE(12, 246));
    power_meters(false);
    genset.registers[alarm_bits] = 1;
    start();
    const SubmittedJob& stop = submit(command("stop"));
    run_for(2s);
    CHECK(stop.outcome() == "done");
    CHECK(writes(stop_key).size() == 1);
    CHECK(std::ranges::count(events, "genset alarm_raised A1") == 1);
}

TEST_CASE_METHOD(ServiceRig, "a stop finds a genset without a model behind dead meters") {
    settings.devices[0].driver = {.recognise = [](device::Session&) -> Task<device::Recognised> {
        device::Recognised found{.make_adapter = make_test_genset};
        co_return found;
    }};
    add_meters(60);
    power_meters(false);
    start();
    const SubmittedJob& stop = submit(command("stop"));
    run_for(2s);
    CHECK(stop.outcome() == "done");
}

TEST_CASE_METHOD(ServiceRig, "among 243 dead unit ids, the living devices are online in a minute") {
    add_meters(246);
    power_meters(false);
    for (const int unit_id : {2, 120, 247}) {
        bus.devices[unit_id].powered = true;
    }
    start();
    run_for(59s);
    for (const char* living : {"genset", "meter2", "meter120", "meter247"}) {
        CHECK(api().device(living)->status == service::DeviceStatus::online);
    }
}

TEST_CASE_METHOD(ServiceRig, "when meters die together, a living device's alarm shows within 3 s") {
    const auto [meters, living, name] = GENERATE(
        table<int, int, std::string>({{20, 1, "genset"}, {45, 1, "genset"}, {21, 22, "meter22"}}));
    const Duration after = GENERATE(0ms, 600ms, 2500ms, 9s);
    add_meters(meters);
    start();
    run_for(5s);
    power_meters(false);
    bus.devices[living].powered = true;
    run_for(after);
    forget();
    bus.devices[living].registers[alarm_bits] = 1;
    const SubmittedJob& stop = submit(command("stop"));
    run_for(3s);
    CAPTURE(meters, living, after.count());
    CHECK(std::ranges::count(events, name + " alarm_raised A1") == 1);
    CHECK(stop.outcome() == "done");

    run_for(60s);
    CHECK(std::ranges::count(events, name + " offline") == 0);
    CHECK(api().device("meter2")->status == service::DeviceStatus::offline);
}

} // namespace busbar::test
