#include "delivery/on_change.hpp"
#include "service/state/views.hpp"
#include "support/catch.hpp"

namespace busbar::test {
namespace {

bool changed(const PointInfo& point, const Value& sent, const Value& now) {
    const delivery::OnChange rules{.deadbands = {{"battery", {.amount = 1}},
                                                 {"V", {.amount = 5}},
                                                 {"default", {.amount = 10, .percent = true}}}};
    const auto description =
        std::make_shared<Description>(Description{.groups = {{.points = {point}}}});
    return delivery::has_changed({.description = description, .values = {sent}},
                                 {.description = description, .values = {now}}, rules);
}

} // namespace

TEST_CASE("a deadband is found by the point's name, then by its unit, then as the default") {
    const auto [point, deadband] =
        GENERATE(table<PointInfo, int>({{{.name = "battery", .unit = "V"}, 1},
                                        {{.name = "voltage", .unit = "V"}, 5},
                                        {{.name = "power", .unit = "W"}, 20},
                                        {{.name = "energy", .unit = "kWh", .counter = true}, 0}}));
    const int sent = GENERATE(200, -200);
    CAPTURE(point.name, sent);
    CHECK_FALSE(changed(point, sent, sent + deadband));
    CHECK_FALSE(changed(point, sent, sent - deadband));
    CHECK(changed(point, sent, sent + deadband + 1));
    CHECK(changed(point, sent, sent - deadband - 1));
}

TEST_CASE("any change of a value that is not a number counts, and so does one to or from null") {
    const PointInfo point{.name = "voltage", .unit = "V"};
    CHECK(changed(point, 0, nullptr));
    CHECK(changed(point, nullptr, 0));
    CHECK(changed(point, "auto", "off"));
    CHECK(changed(point, false, true));
    CHECK_FALSE(changed(point, "auto", "auto"));
    CHECK_FALSE(changed(point, nullptr, nullptr));
}

} // namespace busbar::test
