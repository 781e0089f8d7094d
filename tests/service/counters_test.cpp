#include <deque>
#include <random>
#include <set>

#include "service/counters/counter_filter.hpp"
#include "service/service_rig.hpp"
#include "service/state/change_text.hpp"
#include "support/log.hpp"
#include "support/text.hpp"

namespace busbar::test {
namespace {

using namespace std::chrono_literals;

/// With `count` counters of 0.1 kWh a step.
std::shared_ptr<const Description> energy_meter(int count = 1, Decimal step = {1, -1}) {
    Description meter{.model = "meter",
                      .groups = {{"energy", 1s, {}}},
                      .commands = {{.name = "reset_energy"}, {.name = "set_tariff"}}};
    for (int number = 0; number < count; ++number) {
        meter.groups[0].points.push_back({.name = std::string(1, static_cast<char>('a' + number)),
                                          .decimals = step == 0 ? 2 : step.decimals(),
                                          .step = step,
                                          .counter = true});
    }
    return std::make_shared<const Description>(std::move(meter));
}

/// A filter, and the time at which it is polled.
struct FilteredMeter {
    explicit FilteredMeter(std::shared_ptr<const Description> meter = energy_meter())
        : description(std::move(meter)) {
        log::set_level(log::Level::error);
    }

    /// One poll. Each call of `reply` gives all counters their value in one read.
    Value poll_with(const std::function<Value()>& reply) {
        const std::size_t count = description->groups[0].points.size();
        now += every;
        watch.on_reading(now);
        std::vector<Value> values(count, reply());
        filter.screen(values, now);
        for (reads = 1; filter.needs_another_read(); ++reads) {
            filter.confirm(std::vector(count, reply()), values, now);
        }
        return values[0];
    }

    /// Gives what each poll publishes. `5/6` is a poll whose first read gives 5, and the others 6.
    std::string poll(std::string_view polls) {
        std::vector<std::string> published;
        for (const std::string_view each : text::split(polls, ' ')) {
            const auto replies = text::split(each, '/');
            std::size_t next = 0;
            const auto reply = [&] {
                return Value(Decimal::parse(replies[std::min(next++, replies.size() - 1)]));
            };
            published.push_back(poll_with(reply).dump());
        }
        return text::join(published, " ");
    }

    /// For how long the device must show the value until it is published.
    Duration time_until(const std::string& value) {
        const Instant first = now + every;
        while (poll(value) != value && now < first + 48h) {
        }
        return now - first;
    }

    std::shared_ptr<const Description> description;
    service::RestartWatch watch;
    service::CounterFilter filter{"meter", watch, description, 0};
    Instant now = VirtualClock::start;
    Duration every = 1s;
    int reads = 0; ///< In the last poll.
};

TEST_CASE("a counter publishes its true values, and no others") {
    const auto [what, polls, published] = GENERATE(table<std::string, std::string, std::string>({
        {"a spike", "50000 429496728/50000.1 50000.2", "50000 50000.1 50000.2"},
        {"a small spike", "50000 50025.6/50000 50000.1", "50000 50000 50000.1"},
        {"a spike at first", "429496728/50000 50000.1", "50000 50000.1"},
        {"a spike in the second read", "50000/429496728/50000 50000", "null 50000"},
        {"two spikes", "50000 60000/61000/50000 50000", "50000 50000 50000"},
        {"two spikes at first", "429496728/429496999/50000 50000", "null 50000"},
        {"a cached spike", "50000 429496728 429496728 50000.1", "50000 null null 50000.1"},
        {"a spike after a large rise", "100 900 950/900", "100 900 900"},
        {"a 0 at first", "0/50000", "50000"},
        {"a lower value", "50000 0/50000 466/0/50000", "50000 50000 50000"},
        {"a cached 0", "50000 0 0 50000.1", "50000 null null 50000.1"},
        {"no value", "50000 - 0/- 50000", "50000 null null 50000"},
        {"a true 0", "0 0 0.1", "0 0 0.1"},
        {"a true rise", "50000 90000 90000.1", "50000 90000 90000.1"},
        {"a preset", "5 90000 90000 90000 90000", "5 null null null 90000"},
        {"a fast counter", "9000/9050/9100 9500/9550/9600", "9100 9600"},
        {"a reset", "12.3 0 0 0.1 0.1 0.2", "12.3 null null null 0.1 0.2"},
        {"a reset of a few counts", "0.3 0 0 0 0", "0.3 null null null 0"},
        {"a wrap", "6553.5 0.2 0.3 0.4 0.5", "6553.5 null null null 0.5"},
        {"a dip", "0.6 0.5 0.5 0.5 0.5 0.5 0.7", "0.6 0.6 0.6 0.6 0.6 0.6 0.7"},
    }));
    CAPTURE(what);
    CHECK(FilteredMeter().poll(polls) == published);
}

TEST_CASE("a few counts are those of the counter's register") {
    CHECK(FilteredMeter(energy_meter(1, 100)).poll("600 500 700") == "600 600 700");
    CHECK(FilteredMeter(energy_meter(1, 0)).poll("0.6 0.5 0.7") == "0.6 0.6 0.7");
    CHECK(FilteredMeter(energy_meter(1, 0)).poll("50000004 50000000") == "50000004 50000004");
    CHECK(FilteredMeter(energy_meter(1, 0)).poll("50000 1e300/50000") == "50000 50000");
}

TEST_CASE("a counter that rises steadily is read once in a poll") {
    FilteredMeter meter;
    const int rise = GENERATE(0, 1, 5000);
    for (int poll = 1; poll <= 50; ++poll) {
        const std::string value = std::to_string(100'000 + (poll * rise));
        CHECK(meter.poll(value) == value);
        CHECK((meter.reads == 1 || poll < 10));
    }
}

TEST_CASE("a fall must last longer if the device may have restarted") {
    FilteredMeter meter;
    meter.poll("50000");
    SECTION("not in steady contact") {
        CHECK(meter.time_until("0") == 3s);
    }
    SECTION("after an outage") {
        meter.watch.on_failure();
        CHECK(meter.time_until(GENERATE("0", "40000")) == 2min);
    }
    SECTION("between slow polls") {
        meter.every = GENERATE(1min, 60min);
        CHECK(meter.time_until("0") == std::max<Duration>(2min, meter.every));
    }
    SECTION("if all counters fall to 0 together") {
        FilteredMeter two(energy_meter(2));
        two.poll("50000");
        CHECK(two.time_until("0") == 2min);
    }
    SECTION("if nothing but zeros was ever seen") {
        FilteredMeter fresh;
        fresh.watch.on_failure();
        CHECK(fresh.poll("0 0") == "null null");
        fresh.watch.on_failure();
        CHECK(fresh.time_until("0") == 2min);
    }
    SECTION("and again after each further outage, but not for ever") {
        meter.every = 20s;
        int starts = 0;
        for (; starts < 100 && (meter.watch.on_failure(), meter.poll("0 0")) == "null null";
             ++starts) {
        }
        CHECK(starts > 30);
        CHECK(starts < 40);
    }
}

TEST_CASE("a register full of ones is published only if the counter has counted up to it") {
    const PointInfo point{.name = "energy", .step = 1, .highest = 65535, .counter = true};
    FilteredMeter meter(
        std::make_shared<const Description>(Description{.groups = {{"energy", 1s, {point}}}}));
    SECTION("not while the device starts") {
        meter.poll(GENERATE("-", "5", "50000"));
        CHECK(meter.poll("65535 65535 65535 65535 65535 50200") ==
              "null null null null null 50200");
        CHECK(meter.filter.resets().empty());
    }
    SECTION("at once on its way to a wrap") {
        CHECK(meter.poll("65533 65535") == "65533 65535");
    }
    SECTION("or after it has lasted") {
        meter.poll("50000");
        CHECK(meter.time_until("65535") == 2min);
    }
}

TEST_CASE("a fall of a few counts is published after a day") {
    FilteredMeter meter;
    meter.every = 10min;
    meter.poll("50000");
    CHECK(meter.time_until("49999.9") == 24h);
}

TEST_CASE("a counter keeps its last value when the description changes") {
    FilteredMeter meter;
    meter.poll("50000");
    meter.description = energy_meter(2);
    meter.filter.use_description(meter.description, 0);
    CHECK(meter.poll("0 50000") == "null 50000");
}

TEST_CASE("only a fall for good is a reset") {
    const auto [name, highest, polls, is_reset] =
        GENERATE(table<std::string, int, std::string, bool>({
            {"energy", 65535, "5000 0 0 0 0", true},
            {"energy", 65535, "60000 0 0 0 0", true},
            {"energy", 65535, "5000 0 0 5000 5000", false},
            {"energy", 65535, "5000 4999 4999 4999 4999", false},
            {"energy", 65535, "65530 3 3 3 3", false},
            {"energy", 0, "999998 1 1 1 1", false},
            {"energy", 0, "4294967 1 1 1 1", false},
            {"energy", 0, "1000000 0 0 0 0", true},
            {"energy_today", 65535, "5000 0 0 0 0", false},
            {"daily_yield", 65535, "5000 0 0 0 0", false},
        }));
    CAPTURE(name, polls);
    const PointInfo point{.name = name, .step = 1, .highest = highest, .counter = true};
    FilteredMeter meter(
        std::make_shared<const Description>(Description{.groups = {{"energy", 1s, {point}}}}));
    meter.poll(polls);
    CHECK(meter.filter.resets().size() == (is_reset ? 1 : 0));
}

TEST_CASE("stored values that arrive late still show a fall") {
    FilteredMeter before;
    before.poll("50000");
    const bool fell = GENERATE(true, false);
    const std::string total = fell ? "7" : "50100";
    FilteredMeter meter;
    meter.poll(total);
    meter.filter.restore(before.filter.save());
    CHECK(meter.time_until(total) == (fell ? 3s : 0s));
    CHECK(meter.filter.resets().size() == (fell ? 1 : 0));
}

TEST_CASE("a counter with another step is not compared with its old value") {
    FilteredMeter meter;
    meter.poll("50000");
    meter.description = energy_meter(1, {1, -2});
    meter.filter.use_description(meter.description, 0);
    CHECK(meter.poll("5000") == "5000");
    CHECK(meter.filter.resets().empty());
}

TEST_CASE("more than three counters that fall together share one event") {
    const auto [counters, events] = GENERATE(table<int, std::size_t>({{1, 1}, {3, 3}, {4, 1}}));
    FilteredMeter meter(energy_meter(counters));
    meter.poll("5000 1 1 1 1");
    const std::vector<Json> details = service::reset_details(meter.filter.resets());
    REQUIRE(details.size() == events);
    CHECK(details[0]["others"].items().size() == counters - events);
}

/// A meter under a changing load, with glitches, restarts and true resets.
class UnreliableMeter {
public:
    explicit UnreliableMeter(unsigned seed) : random_(seed) {}

    /// Returns whether an outage has just ended.
    bool advance() {
        load_ = one_in(50) ? below(30) : load_;
        counts_ += load_;
        zero_polls_ = std::max(0, zero_polls_ - 1);
        if (one_in(1500)) {
            counts_ = 0;
        }
        const bool restarts = one_in(700);
        if (restarts) {
            counts_ += below(100'000);
            zero_polls_ = below(100);
        }
        truth.insert(total());
        return restarts;
    }

    /// Two glitches in a row are never equal, and three do not happen.
    Value reply() {
        glitches_ = glitches_ < 2 && one_in(glitches_ == 0 ? 40 : 3) ? glitches_ + 1 : 0;
        if (glitches_ == 0) {
            return zero_polls_ > 0 ? 0 : total();
        }
        const std::int64_t high = counts_ + (glitches_ * 1'000'000'000LL) + below(900'000'000);
        // No filter can tell a glitch from a rise if it lands just above the last published value.
        const std::int64_t low = counts_ > 100'000 ? below(2) * counts_ / 4 : 0;
        return Decimal(glitches_ == 1 && one_in(2) ? low : high, -1);
    }

    Decimal total() const { return {counts_, -1}; }

    std::set<Decimal> truth; ///< Every total so far.

private:
    // Unlike the distributions, this is the same with every standard library.
    int below(int limit) { return static_cast<int>(random_() % static_cast<unsigned>(limit)); }
    bool one_in(int cases) { return below(cases) == 0; }

    std::mt19937 random_;
    std::int64_t counts_ = 500'000;
    int load_ = 0;
    int zero_polls_ = 0;
    int glitches_ = 0;
};

TEST_CASE("whatever a meter does, only true totals are published, and soon") {
    const unsigned seed = GENERATE(range(1U, 21U));
    UnreliableMeter device(seed);
    FilteredMeter meter;
    int polls_behind = 0;
    int polls_right = 0;
    for (int poll = 0; poll < 3000; ++poll) {
        if (device.advance()) {
            meter.watch.on_failure();
            polls_behind = 0;
        }
        const Value published = meter.poll_with([&] { return device.reply(); });
        const bool right = published == Value(device.total());
        polls_behind = right ? 0 : polls_behind + 1;
        polls_right += right ? 1 : 0;
        const bool was_true = published.is_null() || device.truth.contains(published.number());
        if (!was_true || polls_behind > 250 || meter.reads > 3) {
            FAIL("seed " << seed << ", poll " << poll << ": " << published.dump() << " for "
                         << device.total().to_string());
        }
    }
    CHECK(polls_right > 2000);
}

/// Its counter is the register `voltage`.
class CountingAdapter final : public device::Adapter {
public:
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
        const modbus::Words words = co_await session.read_holding(voltage, 1);
        values.assign(1, words.at(0));
    }
    Task<Json> execute(device::Session& session, std::string /*command*/,
                       Json /*arguments*/) override {
        co_await session.write_register(voltage, 0);
        co_return Json::object();
    }

private:
    std::shared_ptr<const Description> description_ = energy_meter(1, 1);
};

struct CounterRig : ServiceRig {
    CounterRig() {
        settings.devices.front().driver = {"meter",
                                           [] { return std::make_unique<CountingAdapter>(); }};
        total = 50'000;
        start();
    }

    /// The different values that are published in that time.
    Lines published_in(Duration duration) {
        run_for(duration);
        Lines values;
        for (const std::string& reading : std::exchange(readings, {})) {
            values.push_back(reading.substr(reading.find(':') + 1));
        }
        values.erase(std::unique(values.begin(), values.end()), values.end());
        return values;
    }

    /// The stored events `counter_reset`, in words.
    Lines resets() {
        const auto stored = call(api().events({.types = {EventType::counter_reset}}));
        run_for(10ms);
        Lines texts;
        for (const Event& event : stored->value.value()) {
            texts.push_back(service::counter_reset_text(event.details));
        }
        return texts;
    }

    std::uint16_t& total = genset.registers[voltage];
};

TEST_CASE_METHOD(CounterRig, "the zeros of a device that starts are not published") {
    const bool was_reset = GENERATE(true, false);
    REQUIRE(published_in(2s) == Lines{"50000"});
    SECTION("after an outage") {
        genset.powered = false;
        run_for(10s);
        total = 0;
        genset.powered = true;
    }
    SECTION("after a restart of the bridge") {
        stop();
        total = 0;
        start();
    }
    SECTION("after a crash of the bridge") {
        crash();
        total = 0;
        start();
    }
    CHECK(published_in(40s) == Lines{"null"});
    total = was_reset ? 0 : 50'000;
    CHECK(published_in(95s).back() == std::to_string(total));

    crash();
    start();
    run_for(3min);
    CHECK(resets() == (was_reset ? Lines{"counter a fell from 50000 to 0"} : Lines()));
}

TEST_CASE_METHOD(CounterRig, "a fall during a power cut is measured from the last hour") {
    total = 55'000;
    run_for(61min);
    crash();
    total = 52'000;
    start();
    run_for(1min);
    crash();
    start();
    run_for(3min);
    CHECK(resets() == Lines{"counter a fell from 55000 to 52000"});
}

TEST_CASE_METHOD(CounterRig, "the counters at another unit id have not fallen") {
    stop();
    settings.devices.front().unit_id = 2;
    bus.devices[2].registers[voltage] = 7;
    readings.clear();
    start();
    CHECK(published_in(3min) == Lines{"7"});
    CHECK(resets().empty());
}

TEST_CASE_METHOD(CounterRig, "a dip across a restart of the bridge is not published") {
    total = 50'005;
    REQUIRE(published_in(2s).back() == "50005");
    stop();
    total = 50'004;
    start();
    CHECK(published_in(10s) == Lines{"50005"});
}

TEST_CASE_METHOD(CounterRig, "a reset through the bridge shows at once") {
    REQUIRE(published_in(2s) == Lines{"50000"});
    const bool is_reset = GENERATE(true, false);
    submit(command(is_reset ? "reset_energy" : "set_tariff"));
    CHECK(published_in(200ms) == Lines{is_reset ? "0" : "null"});
    run_for(5s);
    CHECK(resets() == Lines{std::string("counter a fell from 50000 to 0") +
                            (is_reset ? " after the command reset_energy" : "")});
}

} // namespace
} // namespace busbar::test
