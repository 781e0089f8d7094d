#include "service/service_rig.hpp"

namespace busbar::test {
namespace {

using namespace std::chrono_literals;

/// The clock of a device, which runs on the virtual steady clock.
struct DeviceClock {
    std::chrono::seconds ahead{}; ///< Of the true time in UTC.
    bool valid = true;
    bool takes_writes = true;
    int writes = 0;
    int reads = 0;
};

DeviceTime true_utc(const device::Session& session) {
    const auto time = VirtualClock::wall_start + (session.now() - VirtualClock::start);
    return DeviceTime(std::chrono::floor<std::chrono::seconds>(time.time_since_epoch()));
}

class ClockAdapter final : public device::Adapter {
public:
    explicit ClockAdapter(DeviceClock& clock) : clock_(clock) {}

    std::shared_ptr<const Description> description() const override { return description_; }
    std::vector<modbus::Pdu> plan(std::size_t /*group*/, bool /*ascii*/) const override {
        return {};
    }

    Task<device::Identity> identify(device::Session& session) override {
        co_await session.read_holding(model_code, 1);
        co_return device::Identity();
    }

    Task<> read_group(device::Session& session, std::size_t /*group*/,
                      std::vector<Value>& values) override {
        co_await session.read_holding(record, 1);
        ++clock_.reads;
        values.assign(1, clock_.valid ? to_string(true_utc(session) + clock_.ahead) : Value());
    }

    Task<Json> execute(device::Session& session, std::string /*command*/,
                       Json /*arguments*/) override {
        const auto ahead = session.trusted_wall_clock() - true_utc(session);
        co_await session.write_register(record, 1);
        ++clock_.writes;
        if (clock_.takes_writes) {
            clock_.ahead = ahead;
            clock_.valid = true;
        }
        co_return Json::object();
    }

private:
    DeviceClock& clock_;
    std::shared_ptr<const Description> description_ = std::make_shared<Description>(Description{
        .model = "test_clock",
        .groups = {{"clock", std::nullopt, {{.name = "clock", .type = PointType::text}}}},
        .commands = {{.name = "set_clock", .access = Access::configure, .procedure = true}}});
};

struct ClockSyncRig : DeviceClock, ServiceRig {
    ClockSyncRig() {
        device().driver = {"test_clock", [this] { return std::make_unique<ClockAdapter>(*this); }};
        device().time_zone = TimeZone::find("UTC").value();
        device().sync_clock = 24h;
    }

    service::DeviceSettings& device() { return settings.devices[0]; }
    int clock_writes() const { return DeviceClock::writes; }
    bool is_ahead_by(std::chrono::seconds expected) const {
        return std::chrono::abs(ahead - expected) <= 1s;
    }
    /// Hours of virtual time would otherwise take a step for each second.
    void skip(Duration duration) {
        time.clock.skip(duration);
        run_for(1s);
    }
    void power_cycle() {
        genset.powered = false;
        run_for(20s);
        genset.powered = true;
        run_for(10s);
    }
};

} // namespace

TEST_CASE_METHOD(ClockSyncRig, "a clock is set only if it is more than 5 s off") {
    const auto [offset, expected] =
        GENERATE(table<int, int>({{0, 0}, {5, 0}, {-5, 0}, {6, 1}, {-6, 1}, {-400 * 86400, 1}}));
    ahead = std::chrono::seconds(offset);
    start();
    run_for(2min);
    CHECK(clock_writes() == expected);
    CHECK(DeviceClock::reads == 1 + expected);
}

TEST_CASE_METHOD(ClockSyncRig, "a clock is set by an audited job, at each period and each return") {
    valid = false;
    start();
    CHECK(events == Lines{"genset online", "genset command set_clock queued",
                          "genset command set_clock done"});
    CHECK(call(api().jobs({}))->value.value().at(0).context["caller"] == Json("sync_clock"));
    run_for(1min);
    ahead = 30s;
    skip(23h);
    CHECK(clock_writes() == 1);
    skip(1h);
    run_for(20s); // The heartbeat is due at the same time, and may put the check off by 15 s.
    CHECK(clock_writes() == 2);
    for (int expected = 3; expected < 7; ++expected) {
        run_for(1min);
        ahead = -24h * 9000;
        power_cycle();
        CHECK(clock_writes() == expected);
    }
}

TEST_CASE_METHOD(ClockSyncRig, "a clock follows summer time when that begins") {
    device().time_zone = TimeZone::find("Europe/Rome").value();
    ahead = 1h;
    time.clock.skip(parse_timestamp("2026-03-29T00:58:00Z").value() - time.loop.wall_time());
    start();
    run_for(119s);
    CHECK(clock_writes() == 0);
    run_for(1s);
    CHECK(is_ahead_by(2h));
}

TEST_CASE_METHOD(ClockSyncRig, "a clock that keeps no time is not written again and again") {
    device().sync_clock = 10s;
    ahead = 1h;
    takes_writes = false;
    start();
    run_for(5min);
    power_cycle();
    CHECK(clock_writes() == 2);
    skip(1h);
    run_for(5min);
    CHECK(clock_writes() == 3);
}

TEST_CASE_METHOD(ClockSyncRig, "no clock is set while the host's clock is not trusted") {
    start();
    stop();
    time.clock.wall_offset = -6h;
    ahead = 1min;
    forget();
    start();
    run_for(2min);
    CHECK(events == Lines{"genset online"});
    time.clock.wall_offset = {};
    run_for(15s);
    CHECK(is_ahead_by(0s));
}

TEST_CASE_METHOD(ClockSyncRig, "a host that lost time in a power cut sets no clock back") {
    time.clock.network_time = false;
    start();
    stop();
    time.clock.skip(8h);
    ahead = 2min;
    SECTION("it resumes at the time at which it stopped") {
        time.clock.wall_offset = -8h;
        start();
        run_for(5min);
        CHECK(clock_writes() == 0);
        time.clock.wall_offset = {};
        time.clock.network_time = true;
        run_for(1min);
    }
    SECTION("only the bridge was stopped") {
        start();
    }
    CHECK(is_ahead_by(0s));
}

TEST_CASE_METHOD(ClockSyncRig, "a reload turns sync_clock on and off in place") {
    device().sync_clock.reset();
    ahead = 1h;
    start();
    CHECK(DeviceClock::reads == 0);
    device().sync_clock = 1min;
    running->apply(settings);
    running->apply(settings);
    run_for(30s);
    CHECK(clock_writes() == 1);
    device().sync_clock.reset();
    running->apply(settings);
    ahead = 1h;
    run_for(3min);
    CHECK(clock_writes() == 1);
    CHECK(std::ranges::count(events, "genset online") == 1);
}

} // namespace busbar::test
