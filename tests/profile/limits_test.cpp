#include <numeric>
#include <random>
#include <set>

#include "modbus/pdu.hpp"
#include "profile/load/profile_file.hpp"
#include "profile/profile_adapter.hpp"
#include "support/adapter_rig.hpp"
#include "support/catch.hpp"

namespace busbar::profile {
namespace {

using namespace std::chrono_literals;
using PointNames = std::vector<std::string>;

constexpr int ignores = 0;

/// Each register holds its address. A read that it cannot serve gets `exception`, or no reply.
struct PickyDevice : simulator::SimulatedDevice {
    std::optional<modbus::Pdu> answer(const modbus::Pdu& pdu, Instant /*now*/) override {
        const modbus::Block block = *modbus::parse_request(pdu).read;
        const auto next_lacking = lacks.lower_bound(block.address);
        if (loses_reply()) {
            return std::nullopt;
        }
        if (block.count > longest_read ||
            (next_lacking != lacks.end() && *next_lacking < end_of(block))) {
            const auto code = static_cast<std::uint8_t>(exception);
            return code == ignores ? std::nullopt : std::optional(modbus::exception_reply(3, code));
        }
        modbus::Words words(block.count);
        std::iota(words.begin(), words.end(), block.address);
        return modbus::read_reply(3, words);
    }

    std::set<int> lacks;
    int longest_read = 125;
    int exception = ignores;
    std::function<bool()> loses_reply = [] { return false; };
};

/// A device with the points x0 to x99, at the addresses 0 to 99.
struct PickyRig {
    /// Polls once more after a failure, as the service does. Returns the points that are null.
    PointNames poll() {
        Json values;
        try {
            values = rig.read("live");
        } catch (const Error&) {
            rig.identify();
            values = rig.read("live");
        }
        PointNames nulls;
        for (const auto& [name, value] : values.members()) {
            if (value.is_null()) {
                nulls.push_back(name);
            } else {
                REQUIRE("x" + value.dump() == name);
            }
        }
        return nulls;
    }

    device::Limitations limitations() { return rig.adapter().limitations(); }

    ProfileFilePtr source = ProfileFile::parse(
        R"({model: box, defaults: {table: holding},
            groups: {live: {every: 1s, points: {"x{n}": {address: 0, repeat: 0..99}}}}})",
        "box.yaml");
    test::AdapterRig rig{std::make_unique<ProfileAdapter>(source->profile({"box"})),
                         std::make_unique<PickyDevice>()};
    PickyDevice& box = dynamic_cast<PickyDevice&>(rig.simulated_device());
};

} // namespace

TEST_CASE_METHOD(PickyRig, "a register that draws silence or a failure costs only its point") {
    box.exception = GENERATE(as<int>(), ignores, 4, 0x0B);
    const int address = GENERATE(0, 37, 99);
    const PointNames name{"x" + std::to_string(address)};
    if (GENERATE(true, false)) {
        REQUIRE(poll().empty());
        box.lacks = {address};
        CHECK_THROWS(rig.read("live"));
    }
    box.lacks = {address};
    CHECK(poll() == name);
    CHECK(limitations().missing_points == name);
    CHECK_FALSE(limitations().max_registers);

    std::size_t failed_reads = 0;
    for (int second = 0; second < 3600; second += 10) {
        rig.wait(10s);
        REQUIRE(poll() == name);
        failed_reads += rig.requests().size() > 2 ? 1 : 0;
    }
    CHECK(failed_reads < 20);
    box.lacks.clear();
    rig.wait(10min);
    CHECK(poll().empty());
    poll();
    CHECK(rig.requests().size() == 1);
}

TEST_CASE_METHOD(PickyRig, "many ignored registers are found over several polls") {
    for (int address = 40; address < 70; ++address) {
        box.lacks.insert(address);
    }
    CHECK(poll().size() >= 30);
    for (int round = 0; round < 60; ++round) {
        rig.wait(5s);
        poll();
    }
    CHECK(poll().size() == 30);
}

TEST_CASE_METHOD(PickyRig, "registers that are refused for a moment are back within seconds") {
    box.exception = 2;
    box.lacks = {90};
    REQUIRE(poll() == PointNames{"x90"});
    box.lacks = {3, 4, 50, 90};
    CHECK(poll().size() == 4);
    rig.wait(1s);
    CHECK(poll().size() == 4);
    box.lacks = {90};
    rig.wait(2s);
    CHECK(poll() == PointNames{"x90"});
}

TEST_CASE_METHOD(PickyRig, "a device that does not answer long reads gets shorter ones") {
    box.exception = GENERATE(as<int>(), ignores, 2, 3, 4);
    box.longest_read = GENERATE(10, 40, 99);
    CHECK(poll().empty());
    CHECK(limitations().max_registers <= box.longest_read);
    CHECK(limitations().max_registers >= box.longest_read / 2);
    CHECK(poll().empty());
    CHECK(std::ranges::all_of(
        rig.frames(), [](const test::SentFrame& frame) { return frame.reply.starts_with("03"); }));
}

TEST_CASE_METHOD(PickyRig, "a noisy bus or a device that comes and goes marks no point") {
    std::mt19937 random(5);
    const bool in_bursts = GENERATE(false, true);
    bool is_off = false;
    rig.identify();
    box.loses_reply = [&] {
        is_off = in_bursts ? is_off != (random() % 12 == 0) : random() % 10 < 4;
        return is_off;
    };
    int whole_polls = 0;
    for (int round = 0; round < 500; ++round) {
        try {
            const PointNames nulls = poll();
            REQUIRE(nulls.empty());
            ++whole_polls;
        } catch (const Error&) {
            rig.wait(1s);
        }
    }
    CHECK(whole_polls > 300);
    CHECK_FALSE(limitations().max_registers);
}

} // namespace busbar::profile
