#include "catalogue/catalogue.hpp"
#include "modbus/pdu.hpp"
#include "service/service_rig.hpp"
#include "service/snapshots/changes.hpp"
#include "simulator/models.hpp"

using namespace busbar;
using namespace std::chrono_literals;
using test::Lines;

namespace {

// Wire addresses in a DMG. P01.01 is the first parameter of a snapshot.
constexpr std::uint16_t ct_primary = 0x4FFF;
constexpr std::uint16_t contrast = 0x5081;
constexpr std::uint16_t backlight = 0x5083;

const adapters::Catalogue& catalogue() {
    static const adapters::Catalogue all;
    return all;
}

/// The rig's one device is a simulated DMG800 with a CT of 800 A, unless a test fits another.
struct WatchRig : test::ServiceRig {
    WatchRig() {
        fit("dmg800", 800);
        genset.answer = [this](const modbus::Pdu& request) { return answer(request); };
        config().driver = {"dmg800", catalogue().factory("dmg800")};
        config().poll = {{"live", 5s}, {"energy", std::nullopt}, {"status", std::nullopt}};
        config().watch_settings = {.every = 10min, .parameters = {"P01.01", "P02.02", "P02.03"}};
    }
    ~WatchRig() override { stop(); }

    service::DeviceSettings& config() { return settings.devices.front(); }
    void fit(const std::string& model, std::uint16_t amperes) {
        device = simulator::make_device(catalogue(), model, simulator::DeviceOptions(""));
        set(ct_primary, amperes);
    }
    void set(std::uint16_t address, std::uint16_t value) {
        device->answer(modbus::write_register_request(address, value), time.clock.now());
    }
    void start_and_settle() {
        start();
        run_for(1min);
    }
    void power_cycle() {
        genset.powered = false;
        run_for(15s);
        genset.powered = true;
        run_for(15s);
    }
    std::optional<modbus::Pdu> answer(const modbus::Pdu& request) {
        const auto block = modbus::parse_request(request).read;
        const auto exception = block ? on_read(block->address) : std::nullopt;
        std::optional<modbus::Pdu> reply =
            exception ? modbus::exception_reply(request.front(), *exception)
                      : device->answer(request, time.clock.now());
        if (filler && reply && modbus::reply_shape(reply->front()) == modbus::ReplyShape::counted &&
            block) {
            std::fill(reply->begin() + 2, reply->end(), *filler);
        }
        return reply;
    }
    Json::Array snapshots() {
        const service::Caller caller{.access = Access::configure};
        return call(api().settings(caller, "genset", {}))->value.value().json["snapshots"].items();
    }
    Json newest_values() {
        return call(api().settings({}, "genset", snapshots().front()["id"].text()))
            ->value.value()
            .json["parameters"];
    }
    std::ptrdiff_t attempts() const {
        return std::ranges::count(bus.requests, backlight, &test::BusRequest::address);
    }
    void on_event(const Event& event) override {
        if (event.type == EventType::settings_changed) {
            told.push_back(service::describe_changes(event.details["changes"]));
        } else if (event.type == EventType::device_changed) {
            models.push_back(event.details["new"]["model"].dump());
        }
    }

    std::unique_ptr<simulator::SimulatedDevice> device;
    /// Gives the exception with which the device answers.
    std::function<std::optional<std::uint8_t>(std::uint16_t)> on_read = [](std::uint16_t) {
        return std::nullopt;
    };
    /// Every byte of every register, as while some devices start.
    std::optional<std::uint8_t> filler;
    Lines told;
    Lines models; ///< The new ones, of each `device_changed`.
};

} // namespace

TEST_CASE_METHOD(WatchRig, "a change is found in the next period, and only a change is kept") {
    const bool polled = GENERATE(true, false);
    if (!polled) {
        config().poll["live"] = std::nullopt;
    }
    start_and_settle();
    forget();
    run_for(20min);
    CHECK(attempts() == 2);
    CHECK(snapshots().size() == 1);
    set(ct_primary, 200);
    run_for(10min);
    CHECK(told == Lines{"CT primary: 800 A → 200 A"});
    CHECK(snapshots().size() == 2);
}

TEST_CASE_METHOD(WatchRig, "a device that returns is read at once, unless it keeps returning") {
    config().watch_settings->every = 24h;
    start_and_settle();
    fit("dmg800", 5);
    power_cycle();
    CHECK(told == Lines{"CT primary: 800 A → 5 A"});
    forget();
    for (int cycle = 0; cycle < 20; ++cycle) {
        power_cycle();
    }
    CHECK(attempts() <= 4);
    set(ct_primary, 100);
    run_for(15min);
    CHECK(told.back() == "CT primary: 5 A → 100 A");
}

TEST_CASE_METHOD(WatchRig, "a device that starts with empty registers has not changed") {
    const std::string model = GENERATE("dmg800", "dcrj12", "micra_e", "rgk800");
    CAPTURE(model);
    device = simulator::make_device(catalogue(), model, simulator::DeviceOptions(""));
    settings.scan.recognise = catalogue().recogniser({});
    config().driver = {model, catalogue().factory(model)};
    config().poll.clear();
    config().watch_settings = {.every = 24h};
    if (model == "rgk800") {
        config().watch_settings->parameters = {"P01.07:int16"};
    }
    start_and_settle();
    filler = static_cast<std::uint8_t>(GENERATE(0, 0xFF));
    power_cycle();
    run_for(90s);
    filler.reset();
    run_for(5min);
    CHECK(told.empty());
    CHECK(models.empty());
    CHECK(snapshots().size() == 1);
}

TEST_CASE_METHOD(WatchRig, "a device that never shows its model has changed") {
    device = simulator::make_device(catalogue(), "micra_e", simulator::DeviceOptions(""));
    settings.scan.recognise = catalogue().recogniser({});
    config().driver = {"micra_e", catalogue().factory("micra_e")};
    config().poll.clear();
    config().watch_settings.reset();
    start_and_settle();
    filler = 0;
    power_cycle();
    run_for(3min);
    CHECK(models == Lines{"null"});
}

TEST_CASE_METHOD(WatchRig, "the only watched parameter can change to 0") {
    config().watch_settings = {.every = 24h, .parameters = {"P02.02"}};
    start_and_settle();
    set(contrast, 0);
    power_cycle();
    CHECK(told == Lines{"Display contrast: 50 % → 0 %"});
}

TEST_CASE_METHOD(WatchRig, "a read that fails is no snapshot, and hides no later change") {
    const auto exception = static_cast<std::uint8_t>(GENERATE(2, 4));
    start_and_settle();
    on_read = [&](std::uint16_t address) {
        return address == contrast ? std::optional(exception) : std::nullopt;
    };
    set(contrast, 10);
    run_for(11min);
    CHECK(snapshots().size() == 1);
    CHECK(told.empty());
    on_read = [](std::uint16_t) { return std::nullopt; };
    run_for(11min);
    CHECK(told == Lines{"Display contrast: 50 % → 10 %"});
}

TEST_CASE_METHOD(WatchRig, "a parameter that changes by itself is left out, and hides no other") {
    std::uint16_t ticks = 0;
    on_read = [&](std::uint16_t address) {
        if (address == contrast) {
            set(contrast, ++ticks % 100);
        }
        return std::nullopt;
    };
    start_and_settle();
    set(ct_primary, 200);
    run_for(30min);
    CHECK(told == Lines{"CT primary: 800 A → 200 A"});
    CHECK(snapshots().size() == 2);
    CHECK(newest_values().find("P02.02") == nullptr);
}

TEST_CASE_METHOD(WatchRig, "a reload changes the list without an event, and turns the watch off") {
    start_and_settle();
    config().watch_settings->parameters = {"P01.01", "P01.02", "P02.03"};
    running->apply(settings);
    run_for(10s);
    CHECK(newest_values().find("P01.02") != nullptr);
    CHECK(told.empty());
    config().watch_settings.reset();
    running->apply(settings);
    forget();
    power_cycle();
    run_for(11min);
    CHECK(attempts() == 0);
    CHECK(snapshots().size() == 2);
}

TEST_CASE_METHOD(WatchRig, "a restore overtakes a snapshot, which shows none of its halves") {
    config().watch_settings->parameters.clear();
    start_and_settle();
    const Json backup = Json::parse(R"({"backup": {"parameters": {"P01.01": 5, "P02.03": 20}}})");
    std::optional<std::size_t> submitted_at;
    on_read = [&](std::uint16_t address) {
        if (address == contrast && !submitted_at) {
            submitted_at = bus.requests.size();
            time.loop.post([&] { api().submit(command("restore_parameters", backup), {}); });
        }
        return std::nullopt;
    };
    run_for(11min);
    const auto after = bus.requests.begin() + static_cast<std::ptrdiff_t>(submitted_at.value());
    CHECK(std::find_if(after, bus.requests.end(), [](const auto& each) { return each.write; }) <
          after + 15);
    CHECK(told == Lines{"CT primary: 800 A → 5 A, High backlight level: 100 % → 20 %"});
}

TEST_CASE_METHOD(WatchRig, "another model is compared where its parameters mean the same") {
    config().driver = {.recognise = catalogue().recogniser({})};
    config().watch_settings->parameters.clear();
    start_and_settle();
    const Json old = snapshots().front()["id"];
    fit("dmg700", 5);
    power_cycle();
    run_for(1min);
    CHECK(told == Lines{"CT primary: 800 A → 5 A"});
    const auto& restore = submit(command("restore_parameters", Json::object({{"snapshot", old}})));
    fit("dcrj12", 5);
    run_for(1s);
    CHECK(restore.outcome() == "failed bad_argument");
    power_cycle();
    run_for(1min);
    CHECK(told.size() == 1);
    CHECK(newest_values().find("P.01") != nullptr);
}

TEST_CASE_METHOD(WatchRig, "a device that turns out to be an RGK gets no write without access") {
    fit("rgk800", 1);
    config().driver = {.recognise = catalogue().recogniser({})};
    config().access = Access::operate;
    config().watch_settings->parameters = {"P01.07:int16"};
    start_and_settle();
    REQUIRE(api().device("genset")->status == service::DeviceStatus::online);
    CHECK(std::ranges::count(bus.requests, true, &test::BusRequest::write) == 0);
    config().access = Access::configure;
    running->apply(settings);
    run_for(11min);
    CHECK(snapshots().size() == 1);
}

TEST_CASE_METHOD(WatchRig, "an RGK keeps the parameter that another master has selected") {
    fit("rgk800", 1);
    config().driver = {"rgk800", catalogue().factory("rgk800")};
    config().watch_settings = {.every = 5s, .parameters = {"P01.07:int16"}};
    start_and_settle();
    const auto writes_seen = [this] {
        return std::ranges::count(bus.requests, true, &test::BusRequest::write);
    };
    service::RawRequest select_menu;
    select_menu.bus = "bus";
    select_menu.unit_id = 1;
    select_menu.may_write = true;
    select_menu.pdu = modbus::write_register_request(0x4FFF, 4);
    call(running->raw_access().forward(select_menu));
    run_for(1s);
    forget();
    run_for(55s);
    CHECK(writes_seen() == 0);
    run_for(10s);
    CHECK(writes_seen() > 0);
}

TEST_CASE("many changes are told in a short text") {
    Json changes = Json::parse(R"([{"code": "P1", "name": "Alarm", "was": "off", "value": 5,
                                    "unit": "V"}])");
    for (int i = 0; i < 300; ++i) {
        changes.push_back(Json::parse(R"({"code": "P2", "was": 1, "value": null})"));
    }
    CHECK(service::describe_changes(changes) ==
          "Alarm: off → 5 V, P2: 1 → unknown, P2: 1 → unknown, P2: 1 → unknown, P2: 1 → unknown "
          "and 296 more");
}
