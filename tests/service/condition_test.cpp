#include "service/service_rig.hpp"
#include "service/state/condition.hpp"

namespace busbar::test {
namespace {

using namespace std::chrono_literals;
using service::Doubt;

struct ConditionRig : ServiceRig {
    /// `later` than the newest reading.
    service::Condition condition(Duration later = 0s) {
        const auto latest = api().readings("genset");
        Timestamp newest;
        for (const service::ReadingPtr& reading : latest) {
            newest = std::max(newest, reading->time);
        }
        return {api().device("genset"), latest,
                std::chrono::time_point_cast<Timestamp::duration>(newest + later)};
    }
    std::optional<Doubt> doubt() { return condition().doubt(api().alarms("genset")); }
};

} // namespace

TEST_CASE_METHOD(ConditionRig, "a device is in doubt while its alarms are not known") {
    genset.registers[alarm_bits] = 1;
    start();
    run_for(3s);
    CHECK_FALSE(doubt());
    CHECK(condition().doubt({}) == Doubt::unlisted_alarm);

    genset.failing = {alarm_bits};
    run_for(5s);
    CHECK(doubt() == Doubt::alarms_not_read);

    genset.powered = false;
    run_for(20s);
    CHECK(doubt() == Doubt::offline);
    CHECK(condition().value("alarms").is_null());
}

TEST_CASE_METHOD(ConditionRig, "a reading is stale after three periods and five seconds") {
    start();
    run_for(3s);
    CHECK(condition(7s).stale_groups().empty());
    CHECK(condition(8001ms).doubt({}) == Doubt::stale);
    // The clock was set back.
    CHECK(condition(-1h).doubt({}) == Doubt::stale);
}

} // namespace busbar::test
