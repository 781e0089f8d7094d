#include "service/service_rig.hpp"
#include "support/full_disk.hpp"

namespace busbar::test {

using namespace std::chrono_literals;

TEST_CASE_METHOD(ServiceRig, "each change of the alarm list is one event") {
    genset.registers[alarm_bits] = 0b001;
    start();
    run_for(3s);
    CHECK(events == Lines{"genset online", "genset alarm_raised A1"});
    const Event raised = call(api().events({.limit = 1}))->value.value().at(0);
    CHECK(raised.details == Json::parse(R"({"alarm": "A1", "name": "Low oil pressure"})"));

    forget();
    genset.registers[alarm_bits] = 0b110;
    run_for(3s);
    CHECK(events ==
          Lines{"genset alarm_cleared A1", "genset alarm_raised A2", "genset alarm_raised A3"});
}

TEST_CASE_METHOD(ServiceRig, "an alarm that cannot be read is neither cleared nor raised again") {
    genset.registers[alarm_bits] = 1;
    start();
    forget();
    Lines expected;
    SECTION("the device is offline") {
        genset.powered = false;
        expected = {"genset offline", "genset online"};
    }
    SECTION("the device refuses the read") {
        genset.failing = {alarm_bits};
    }
    run_for(10s);
    genset.powered = true;
    genset.failing.clear();
    run_for(10s);
    CHECK(events == expected);
    CHECK(api().readings("genset").at(1)->members() == R"("alarms":["A1"])");
}

TEST_CASE_METHOD(ServiceRig, "after a crash only the alarms that changed meanwhile are events") {
    genset.registers[alarm_bits] = 0b011;
    start();
    crash();
    forget();
    genset.registers[alarm_bits] = 0b110;
    start();
    CHECK(events == Lines{"genset online", "genset alarm_cleared A1", "genset alarm_raised A3"});
}

TEST_CASE_METHOD(ServiceRig, "events wait in order while the disk is full, and polls go on") {
    start();
    forget();
    {
        const FullDisk full(0);
        for (const int bits : {1, 0, 2}) {
            genset.registers[alarm_bits] = static_cast<std::uint16_t>(bits);
            run_for(1s);
        }
    }
    CHECK(events.empty());
    CHECK(reads(alarm_bits) == Times{1000, 2000, 3000});
    CHECK_FALSE(api().health().store_writable);
    run_for(1s);
    CHECK(events ==
          Lines{"genset alarm_raised A1", "genset alarm_cleared A1", "genset alarm_raised A2"});
    CHECK(api().health().store_writable);
}

TEST_CASE_METHOD(ServiceRig, "each new entry of a device's log is one event, across a crash too") {
    settings.devices[0].log_every = 10s;
    genset.registers[log_count] = 5;
    start();
    genset.registers[log_count] = 7;
    run_for(30s);
    CHECK(events == Lines{"genset online", "genset log E6", "genset log E7"});

    crash();
    forget();
    genset.registers[log_count] = 8;
    start();
    run_for(30s);
    CHECK(events == Lines{"genset online", "genset log E8"});
}

} // namespace busbar::test
