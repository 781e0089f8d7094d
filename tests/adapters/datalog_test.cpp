#include <deque>

#include <fmt/core.h>

#include "lovato_dmg/registers.hpp"
#include "support/adapter_rig.hpp"
#include "support/catch.hpp"
#include "support/image_device.hpp"

/// Downloads from a datalogger whose records, clock and power scale change.
namespace busbar::test {
namespace {

using namespace std::chrono_literals;
using Times = std::vector<std::string>;

DeviceTime at(std::string_view time) {
    return parse_device_time(time).value();
}

/// A DMG800 that logs its active power, always as the raw number 12345.
class LoggingMeter final : public simulator::SimulatedDevice {
public:
    LoggingMeter() {
        image.poke("id", "04 B4 09 00 01");
        image.poke("2161", "0019");
    }

    void record(DeviceTime first, int count, std::chrono::seconds period = 15min) {
        for (int i = 0; i < count; ++i) {
            times.push_back(first + i * period);
        }
    }

    /// As a full datalogger that loops.
    void overwrite(int count) {
        record(times.back() + 15min, count);
        times.erase(times.begin(), times.begin() + count);
    }

    std::optional<modbus::Pdu> answer(const modbus::Pdu& request, Instant now) override {
        if (request.front() != 0x17) {
            image.poke("1BFF", fmt::format("0000 {:04X}", times.size()));
            return image.answer(request, now);
        }
        const auto number = static_cast<std::size_t>(request.at(12) << 8 | request.at(13));
        const std::uint32_t stamp = lovato_dmg::to_stamp(times.at(number - 1));
        return from_hex(fmt::format("17 08 {:08X} 00003039", stamp));
    }

    ImageDevice image{Json::object({{"lenient", true}})};
    std::deque<DeviceTime> times;
};

struct LoggerRig {
    AdapterRig rig{"dmg800", std::make_unique<LoggingMeter>()};
    LoggingMeter& meter = dynamic_cast<LoggingMeter&>(rig.simulated_device());
    Json result;

    LoggerRig() { rig.identify(); }

    Times download(const Json& arguments = Json::object()) {
        result = rig.run("read_datalog", arguments);
        Times times;
        for (const Json& row : rig.rows()) {
            times.push_back(row["device_time"].text());
        }
        return times;
    }

    Times recorded(DeviceTime from = DeviceTime::min(), DeviceTime to = DeviceTime::max()) const {
        Times times;
        for (const DeviceTime time : meter.times) {
            if (from <= time && time <= to) {
                times.push_back(to_string(time));
            }
        }
        return times;
    }

    std::string powers() {
        download();
        Json powers = Json::array();
        for (const Json& row : rig.rows()) {
            powers.push_back(row["values"]["active_power"]);
        }
        return powers.dump();
    }
};

Json window(DeviceTime from, DeviceTime to) {
    return Json::object({{"from", to_string(from)}, {"to", to_string(to)}});
}

TEST_CASE("a download misses no record when a full datalogger renumbers them") {
    const int shift = GENERATE(1, 5);
    const auto request = static_cast<std::size_t>(GENERATE(range(14, 36)));
    CAPTURE(shift, request);
    LoggerRig logger;
    logger.meter.record(at("2026-01-01T00:00:00"), 30);
    const Times before = logger.recorded();
    logger.rig.interrupt(request, [&] { logger.meter.overwrite(shift); });
    CHECK(logger.download() == before);
    CHECK(logger.result["gaps"].dump() == "[]");
}

TEST_CASE("a renumbering during the search for a window loses nothing") {
    const auto request = static_cast<std::size_t>(GENERATE(range(7, 40)));
    CAPTURE(request);
    LoggerRig logger;
    logger.meter.record(at("2026-01-01T00:00:00"), 500);
    logger.rig.interrupt(request, [&] { logger.meter.overwrite(3); });
    CHECK(logger.download(window(at("2026-01-04T10:00:00"), at("2026-01-04T10:15:00"))) ==
          Times{"2026-01-04T10:00:00", "2026-01-04T10:15:00"});
}

TEST_CASE("records that are overwritten before they are read are stated as a gap") {
    LoggerRig logger;
    logger.meter.record(at("2026-01-01T00:00:00"), 30);
    // Six requests prepare the download, and three read the first two records.
    logger.rig.interrupt(9, [&] { logger.meter.overwrite(6); });
    const Times times = logger.download();
    CHECK(times.at(1) == "2026-01-01T00:15:00");
    CHECK(times.at(2) == "2026-01-01T01:30:00");
    CHECK(logger.result["gaps"].dump() ==
          R"([{"after":"2026-01-01T00:15:00","before":"2026-01-01T01:30:00"}])");
}

TEST_CASE("a window has all its records, however the clock jumped") {
    // The clock is set back by an hour, a day or years, or the power fails for two days.
    const std::chrono::seconds jump = GENERATE(-1h, -24h, -40'000h, 48h);
    const int records_before = GENERATE(1, 300, 990);
    CAPTURE(jump.count(), records_before);
    LoggerRig logger;
    logger.meter.record(at("2026-01-01T00:00:00"), records_before);
    const DeviceTime resumed = logger.meter.times.back() + 15min + jump;
    logger.meter.record(resumed, 1000 - records_before);
    for (const DeviceTime from : {resumed - 1h, resumed + 20min, resumed - jump - 30min}) {
        CHECK(logger.download(window(from, from + 1h)) == logger.recorded(from, from + 1h));
    }
}

TEST_CASE("a window is found in a year of records with few requests") {
    LoggerRig logger;
    logger.meter.record(at("2026-01-01T00:00:00"), 8'000);
    logger.meter.record(logger.meter.times.back() + 75min, 20'000);
    logger.meter.record(logger.meter.times.back() - 45min, 7'000);
    const DeviceTime twice = logger.meter.times.at(28'000);
    CHECK(logger.download(window(twice, twice)) == Times(2, to_string(twice)));
    CHECK(logger.rig.frames().size() < 100);
}

TEST_CASE("a logged power has the scale of its own time") {
    LoggerRig logger;
    logger.meter.record(at("2026-01-01T09:00:00"), 3, 1h);
    // The scale is seen as fine at 09:30, and as coarse at 10:30.
    logger.rig.wait(1h);
    logger.meter.image.poke("28EF", "07EA 0001 0001 000A 001E 0000");
    logger.meter.image.poke("2F6F", "0001");
    logger.rig.read("live");

    LoggerRig restarted;
    restarted.meter.image.poke("28EF", "07EA 0001 0002 0000 0000 0000");
    restarted.meter.times = logger.meter.times;
    restarted.rig.notes() = logger.rig.notes();
    CHECK(logger.powers() == "[123.45,null,1234.5]");

    // The next run finds the fine scale again, and cannot know when it came back.
    CHECK(restarted.powers() == "[123.45,null,null]");
}

TEST_CASE("a refused read of the power scale does not count as the fine scale") {
    AdapterRig rig("dmg800", std::make_unique<LoggingMeter>());
    auto& meter = dynamic_cast<LoggingMeter&>(rig.simulated_device());
    meter.record(at("2026-01-01T09:00:00"), 1);
    meter.image.poke("2F6F", "0001");
    rig.script({"11 -> 11 04 B4 09 00 01", "04 2F 6F 00 01 -> 84 02"});
    rig.identify();
    rig.run("read_datalog");
    CHECK(rig.rows().at(0)["values"]["active_power"].dump() == "1234.5");
}

TEST_CASE("other reads between any two requests do not disturb a download") {
    const std::string command = GENERATE("read_datalog_status", "read_log", "read_waveforms");
    AdapterRig quiet("dmg900", simulated("dmg900", "records=4"));
    quiet.run("read_datalog");
    for (std::size_t request = 0; request < quiet.frames().size(); ++request) {
        CAPTURE(command, request);
        AdapterRig rig("dmg900", simulated("dmg900", "records=4"));
        rig.identify();
        Json::Array rows;
        rig.interrupt(request, [&] {
            rows = rig.rows();
            rig.run(command);
            rig.run("read_parameter", Json::object({{"code", "P01.01"}}));
        });
        rig.run("read_datalog");
        rows.insert(rows.end(), rig.rows().begin(), rig.rows().end());
        REQUIRE(rows.size() == 4);
        CHECK(rows.back()["device_time"] == quiet.rows().back()["device_time"]);
    }
}

} // namespace
} // namespace busbar::test
