#include "delivery/recording_sender.hpp"
#include "support/catch.hpp"
#include "support/virtual_loop.hpp"

namespace busbar::test {
namespace {

using namespace std::chrono_literals;
using delivery::Lane;
using Names = std::vector<std::string>;

/// Has `left` messages, which all carry the source's name.
struct CountingSource final : delivery::MessageSource {
    CountingSource(RecordingSender& into, std::string source_name, Lane source_lane)
        : sender(into), name(std::move(source_name)), lane(source_lane) {
        sender.add(*this, lane);
    }

    bool send_next() override {
        if (left == 0) {
            return false;
        }
        --left;
        lane == Lane::unacknowledged ? sender.send_unacknowledged(name)
                                     : sender.send(name, bytes, nullptr);
        return true;
    }
    bool busy() const override { return left > 0; }

    RecordingSender& sender;
    std::string name;
    Lane lane;
    int left = 0;
    std::size_t bytes = 100;
};

struct SenderRig {
    Names run() {
        sender.wake();
        time.run_ready();
        return sender.take();
    }

    Task<> drain(Instant deadline) {
        co_await sender.drain(deadline);
        drained_after = time.elapsed();
    }

    VirtualLoop time;
    RecordingSender sender{time.loop};
    CountingSource events{sender, "event", Lane::urgent};
    CountingSource states{sender, "state", Lane::unacknowledged};
    CountingSource backlog{sender, "backlog", Lane::background};
    std::optional<Duration> drained_after;
};

} // namespace

TEST_CASE_METHOD(SenderRig, "sources send in order of priority, and only while connected") {
    events.left = states.left = backlog.left = 1;
    CHECK(run().empty());
    sender.connect();
    CHECK(run() == Names{"event", "state", "backlog"});
}

TEST_CASE_METHOD(SenderRig, "at most 20 messages wait for an acknowledgement") {
    events.left = 100;
    sender.connect();
    CHECK(run() == Names(20, "event"));
    states.left = 1;
    CHECK(run() == Names{"state"});
    sender.acknowledge_oldest(3);
    CHECK(run() == Names(3, "event"));
}

TEST_CASE_METHOD(SenderRig, "the background leaves a part of the window to urgent messages") {
    backlog.left = 100;
    sender.connect();
    CHECK(run() == Names(14, "backlog"));
    events.left = 7;
    CHECK(run() == Names(6, "event"));
    sender.acknowledge_oldest(2);
    CHECK(run() == Names{"event", "backlog"});
}

TEST_CASE_METHOD(SenderRig, "the background stops sending at 32 KB without an acknowledgement") {
    backlog.left = 100;
    backlog.bytes = 16 * 1024;
    sender.connect();
    CHECK(run() == Names(2, "backlog"));
    sender.acknowledge_oldest(1);
    CHECK(run() == Names{"backlog"});
}

TEST_CASE("live messages that fill the window leave every fourth turn to the background") {
    VirtualLoop time;
    RecordingSender sender(time.loop);
    CountingSource states(sender, "state", Lane::live);
    CountingSource info(sender, "info", Lane::background);
    states.left = 100;
    info.left = 2;
    sender.connect(1);
    for (int count = 0; count < 8; ++count) {
        sender.acknowledge_oldest(1);
        time.run_ready();
    }
    CHECK(sender.take() ==
          Names{"state", "state", "state", "info", "state", "state", "state", "info", "state"});
}

TEST_CASE_METHOD(SenderRig, "a socket that takes nothing holds at most 256 states") {
    states.left = 1000;
    backlog.left = 1;
    sender.connect();
    CHECK(run() == Names(256, "state"));
    events.left = 1;
    CHECK(run() == Names{"event"});
    sender.acknowledge_oldest(1);
    CHECK(run() == Names(64, "state"));
}

TEST_CASE_METHOD(SenderRig, "a stop waits for urgent messages, and not for the background") {
    backlog.left = 1;
    sender.connect();
    CHECK(run() == Names{"backlog"});
    events.left = backlog.left = 1;
    sender.begin_stop();
    time.loop.spawn(drain(time.clock.now() + 1s));
    CHECK(run() == Names{"event"});
    time.advance(300ms);

    Duration expected = 300ms;
    SECTION("they are acknowledged") {
        sender.acknowledge_oldest(2);
    }
    SECTION("the connection is lost") {
        sender.on_disconnected();
    }
    SECTION("the deadline passes") {
        expected = 1s;
    }
    time.advance(2s);
    CHECK(drained_after == expected);
    CHECK(run().empty());
}

} // namespace busbar::test
