#include "delivery/recording_sender.hpp"
#include "delivery/spooler.hpp"
#include "support/catch.hpp"
#include "support/full_disk.hpp"
#include "support/temporary_store.hpp"

namespace busbar::test {
namespace {

using namespace std::chrono_literals;

struct SpoolRig {
    SpoolRig() { sender.add(cursor, delivery::Lane::urgent); }

    delivery::RecordSink<store::SpooledState> sink() {
        return {.is_ready = [](const auto&) { return true; },
                .send =
                    [this](const auto& state, auto done) {
                        sender.send(state.json, state.json.size(), std::move(done));
                    }};
    }

    /// Adds readings whose JSON is 1, 2, 3 and so on.
    void add(int count, Timestamp read_at = {}) {
        const auto description = std::make_shared<Description>(Description{.groups = {{"live"}}});
        for (; count > 0; --count) {
            spooler.add({"meter", description, 0, read_at, {}, std::to_string(++added)});
        }
    }

    void acknowledge(int count) {
        for (time.run_ready(); count > 0; --count) {
            sender.acknowledge_oldest(1);
            time.run_ready();
        }
    }

    std::size_t on_disk() { return store->spooled("mqtt", 0, 1000).get().size(); }

    VirtualLoop time;
    TemporaryStore store{time};
    RecordingSender sender{time.loop};
    delivery::SpoolCursor cursor{time.loop, *store, "mqtt", sender, sink()};
    delivery::Spooler spooler{time.loop, true, *store, cursor};
    int added = 0;
};

} // namespace

TEST_CASE_METHOD(SpoolRig, "the spooler writes 4 s after its first reading") {
    add(1);
    time.advance(3999ms);
    add(1);
    CHECK(on_disk() == 0);
    time.advance(1ms);
    CHECK(on_disk() == 2);
}

TEST_CASE_METHOD(SpoolRig, "the spooler writes at once when it has 256 readings") {
    add(255);
    CHECK(on_disk() == 0);
    add(1);
    CHECK(on_disk() == 256);
}

TEST_CASE_METHOD(SpoolRig, "a reading that waited for the broker is spooled before newer ones") {
    add(2, Timestamp(200ms));
    add(1, Timestamp(100ms));
    spooler.flush();
    std::string order;
    for (const auto& state : store->spooled("mqtt", 0, 3).get()) {
        order += state.json;
    }
    CHECK(order == "312");
}

TEST_CASE_METHOD(SpoolRig, "while the disk is full, the newest 4,096 readings wait in memory") {
    {
        const FullDisk full(0);
        for (int batch = 0; batch < 17; ++batch) {
            add(256);
            time.advance(1s);
        }
    }
    time.advance(4s);
    CHECK(store->statistics().spooled_states == 4096);
    CHECK(store->statistics().dropped_states == 256);
    CHECK(store->spooled("mqtt", 0, 1).get().at(0).json == "257");
}

TEST_CASE_METHOD(SpoolRig, "a long queue is sent in order, and saved every 256 records") {
    add(300);
    spooler.flush();
    sender.connect();
    acknowledge(255);
    CHECK(on_disk() == 300);
    acknowledge(1);
    CHECK(on_disk() == 44);
    acknowledge(44);
    CHECK(on_disk() == 0);

    std::vector<std::string> expected;
    for (int number = 1; number <= 300; ++number) {
        expected.push_back(std::to_string(number));
    }
    CHECK(sender.take() == expected);
}

} // namespace busbar::test
