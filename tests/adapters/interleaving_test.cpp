#include <fmt/core.h>

#include "support/adapter_rig.hpp"
#include "support/catch.hpp"
#include "support/image_device.hpp"

/// A poll and a job may be suspended in one adapter at the same time. These tests change the scale
/// or the firmware under one of them, and AddressSanitizer reports any use of freed memory.
namespace busbar::test {
namespace {

std::unique_ptr<simulator::SimulatedDevice> device_of_zeros() {
    return image_device(Json::object({{"lenient", true}}));
}

void poke(AdapterRig& rig, std::string_view address, std::string_view words) {
    dynamic_cast<ImageDevice&>(rig.simulated_device()).poke(address, words);
}

Task<> identify_only(AdapterRig& rig) {
    co_await rig.adapter().identify(rig);
}

/// Unlike AdapterRig::identify, this leaves the adapter as the only owner of the firmware's
/// profile.
void change_firmware(AdapterRig& rig, const std::string& id, int firmware) {
    poke(rig, "id", fmt::format(fmt::runtime(id), fmt::format("{:02X}", firmware)));
    rig.await([&] { return identify_only(rig); });
}

TEST_CASE("a DMG's power scale changes while function 07 is busy") {
    AdapterRig rig("dmg800", device_of_zeros());
    poke(rig, "id", "04 B4 09 00 01");
    poke(rig, "0437", "0000 0064"); // active_power_max
    rig.identify();
    poke(rig, "2F6F", "0001");
    REQUIRE(rig.read("max")["active_power_max"] == Json(10));

    rig.script({"07 -> 87 06", "07 -> 87 06"});
    poke(rig, "status", "01");
    rig.interrupt(2, [&] {
        poke(rig, "2F6F", "0000");
        CHECK(rig.read("max")["active_power_max"] == Json(1));
    });
    CHECK(rig.read("diagnostics").dump() == R"({"program_checksum_flag":true})");
}

TEST_CASE("a reading is discarded if the firmware changes before its last request") {
    const auto [model, id, group] = GENERATE(table<std::string, std::string, std::string>({
        {"dmg800", "04 B4 {} 00 01", "diagnostics"},
        {"dmg800", "04 B4 {} 00 01", "max"},
        {"rgk800", "08 B4 {} 00 01 00 00 00 00", "diagnostics"},
        {"8bga", "04 48 {} 00 01", "diagnostics"},
    }));
    CAPTURE(model, group);
    AdapterRig rig(model, device_of_zeros());
    poke(rig, "id", fmt::format(fmt::runtime(id), "09"));
    rig.identify();
    change_firmware(rig, id, 200);
    rig.read(group);

    rig.interrupt(rig.frames().size() - 1, [&, id = id] { change_firmware(rig, id, 201); });
    CHECK_THROWS_WITH(rig.read(group), "the device's firmware changed while the device was read");
    CHECK_NOTHROW(rig.read(group));
}

TEST_CASE("a command sends the same writes if the firmware changes while it runs") {
    const auto [model, id, command, arguments] =
        GENERATE(table<std::string, std::string, std::string, std::string>({
            {"dmg800", "04 B4 {} 00 01", "set_tariff", R"({"tariff":2})"},
            {"dmg800", "04 B4 {} 00 01", "write_parameter", R"({"code":"P01.01","value":100})"},
            {"dmg900", "04 BE {} 00 01", "read_log", "{}"},
            {"8bga", "04 48 {} 00 01", "save_parameters", "{}"},
        }));
    CAPTURE(model, command);
    AdapterRig rig(model, device_of_zeros());
    poke(rig, "id", fmt::format(fmt::runtime(id), "09"));
    rig.identify();
    change_firmware(rig, id, 200);
    const Json result = rig.run(command, Json::parse(arguments));
    const std::vector<std::string> writes = rig.writes();

    rig.interrupt(0, [&, id = id] { change_firmware(rig, id, 201); });
    CHECK(rig.run(command, Json::parse(arguments)) == result);
    CHECK(rig.writes() == writes);
}

} // namespace
} // namespace busbar::test
