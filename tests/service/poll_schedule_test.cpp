#include "service/polling/poll_schedule.hpp"

#include <map>
#include <vector>

#include "service/polling/overload_detector.hpp"
#include "support/catch.hpp"

using namespace busbar;
using namespace busbar::service;
using namespace std::chrono_literals;

namespace {

constexpr Instant start(1000s + 37ms);

std::int64_t milliseconds(Duration duration) {
    return duration / 1ms;
}

} // namespace

TEST_CASE("the back-off doubles, and leaves a probe time to answer within ten seconds") {
    async::Backoff backoff = poll_backoff();
    std::vector<std::int64_t> pauses(7);
    for (std::int64_t& pause : pauses) {
        pause = milliseconds(backoff.next());
    }
    CHECK(pauses == std::vector<std::int64_t>{500, 1000, 2000, 4000, 8000, 8000, 8000});
    backoff.reset();
    CHECK(milliseconds(backoff.next()) == 500);
}

TEST_CASE("a period does not drift with the time that a read takes") {
    const Duration period = GENERATE(Duration(30ms), Duration(1s), Duration(1500ms), Duration(1h));
    const PollSchedule timetable(period, 3, start);
    const Instant first = timetable.next(start, start);
    CHECK(first > std::max(start, start + period - 1s));
    CHECK(first <= start + period);

    Instant due = first;
    for (int poll = 0; poll < 100; ++poll) {
        due = timetable.next(due, due + period * (poll % 9) / 10);
    }
    CHECK(milliseconds(due - first) == milliseconds(100 * period));
}

TEST_CASE("missed polls are not made up for") {
    const PollSchedule timetable(1s, 0, start);
    const Instant late(1060s + 400ms);
    CHECK(timetable.next(Instant(1001s), late) == late);
    CHECK(timetable.next(late, late + 10ms) == Instant(1061s));
    CHECK(PollSchedule(0s, 0, start).next(start, late) == late);
}

TEST_CASE("a thousand devices share ten wake-ups a second evenly") {
    std::map<std::int64_t, int> devices_by_tick;
    for (int rank = 0; rank < 1000; ++rank) {
        const Instant online = start + rank * 3ms;
        const Instant due = PollSchedule(1s, rank, online).next(online, online);
        ++devices_by_tick[milliseconds(due.time_since_epoch() % 1s)];
    }
    REQUIRE(devices_by_tick.size() == 10);
    for (const auto& [tick, devices] : devices_by_tick) {
        CHECK(tick % 100 == 0);
        CHECK(devices == 100);
    }
}

TEST_CASE("a line is overloaded when its polls stay late, not for a slow moment") {
    OverloadDetector watch;
    Instant now = start;
    const auto changes_in = [&](Duration span, bool late) {
        int changes = 0;
        for (const Instant end = now + span; now < end; now += 100ms) {
            changes += watch.count(late ? 1 : 0, now) ? 1 : 0;
        }
        return changes;
    };
    CHECK(changes_in(10500ms, false) + changes_in(1s, true) + changes_in(10s, false) == 0);
    CHECK(changes_in(10s, true) == 1);
    CHECK(watch.overloaded(now));
    CHECK_FALSE(watch.overloaded(now + 1min));
    CHECK(changes_in(10s, false) == 1);
    CHECK_FALSE(watch.overloaded(now));
}

TEST_CASE("punctual status polls do not hide a group that is read a fifth as often as asked") {
    OverloadDetector watch;
    int changes = 0;
    for (int poll = 0; poll < 600; ++poll) {
        // For 4 s in every 10, slower groups have the line and none of its polls ends.
        const bool starved = poll % 6 == 0 && poll % 100 < 60;
        changes += watch.count(starved ? 4 : 0, start + poll * 100ms) ? 1 : 0;
    }
    CHECK(changes == 1);
    CHECK(watch.overloaded(start + 1min));
}
