#include <future>
#include <list>

#include <asio/executor_work_guard.hpp>

#include "rest/blocking_runner.hpp"
#include "rest/event_stream.hpp"
#include "rest/http/quota.hpp"
#include "support/catch.hpp"
#include "support/virtual_loop.hpp"

namespace busbar::rest {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t megabyte = 1 << 20;

void no_snapshot() {}

TEST_CASE("A subscriber that is 4 MB behind is disconnected, and the others go on") {
    EventStream stream;
    EventStream::Subscriber slow(stream, Access::read, {}, no_snapshot);
    EventStream::Subscriber fast(stream, Access::read, {}, no_snapshot);
    const auto publish_megabytes = [&](int count) {
        for (int i = 0; i < count; ++i) {
            stream.publish({.text = std::string(megabyte, 'x')});
            CHECK(fast.take(0s).value().size() == 1);
        }
    };
    publish_megabytes(4);
    CHECK(slow.take(0s).value().size() == 4);
    publish_megabytes(6);
    CHECK_FALSE(slow.take(0s).has_value());
}

TEST_CASE("There are at most 16 subscribers") {
    EventStream stream;
    std::list<EventStream::Subscriber> subscribers;
    const auto subscribe = [&] {
        subscribers.emplace_back(stream, Access::read, StreamFilter(), no_snapshot);
    };
    for (int i = 0; i < 16; ++i) {
        subscribe();
    }
    CHECK_THROWS_AS(subscribe(), Error);
    subscribers.pop_front();
    CHECK_NOTHROW(subscribe());
}

TEST_CASE("A subscriber gets only its device, and only the results that it may see") {
    EventStream stream;
    EventStream::Subscriber viewer(stream, Access::read, {.device = "pump"}, no_snapshot);
    EventStream::Subscriber engineer(stream, Access::configure, {}, no_snapshot);
    stream.publish(job_message({.device = "pump", .result = "1234", .access = Access::configure}));
    stream.publish(removal_message("meter"));

    const EventStream::Messages few = viewer.take(0s).value();
    const EventStream::Messages all = engineer.take(0s).value();
    REQUIRE(few.size() == 1);
    REQUIRE(all.size() == 2);
    CHECK(few[0]->text.find("1234") == std::string::npos);
    CHECK(all[0]->text.find("1234") != std::string::npos);
    CHECK(all[1]->text == "event: device_removed\ndata: {\"id\":\"meter\"}\n\n");
}

TEST_CASE("A quota refuses shares while it is full") {
    Quota quota(10);
    Quota::Share first = quota.take(6);
    const Quota::Share second = quota.take(6);
    CHECK((first && second));
    CHECK_FALSE(quota.take());
    first.reset();
    CHECK(quota.take());
}

Task<int> answer_after(async::EventLoop loop, Duration delay) {
    co_await loop.sleep(delay);
    co_return 42;
}

struct RunnerRig {
    /// Returns once the other thread has passed its task to the loop.
    std::future<int> run_on_another_thread(Duration delay) {
        auto result = std::async(std::launch::async, [this, delay] {
            return runner.run(answer_after(time.loop, delay));
        });
        const auto work = asio::make_work_guard(time.io);
        time.io.run_one();
        return result;
    }

    test::VirtualLoop time;
    BlockingRunner runner{time.loop};
};

TEST_CASE_METHOD(RunnerRig, "The blocking runner returns the result of its task") {
    auto result = run_on_another_thread(1s);
    time.advance(1s);
    CHECK(result.get() == 42);
}

TEST_CASE_METHOD(RunnerRig, "Closing the blocking runner ends present and future waits") {
    auto result = run_on_another_thread(1h);
    runner.close();
    REQUIRE(result.wait_for(30s) == std::future_status::ready);
    CHECK_THROWS_WITH(result.get(), "the bridge is stopping");
    CHECK_THROWS_WITH(runner.run(answer_after(time.loop, 0s)), "the bridge is stopping");
    time.advance(1h); // The task ends after its caller has gone.
}

} // namespace
} // namespace busbar::rest
