#include "mqtt/client/publish_batcher.hpp"
#include "support/catch.hpp"

TEST_CASE("a convoy keeps its order, even for those who join while it is sent") {
    busbar::mqtt::PublishBatcher<int> convoy;
    const auto joins = [&convoy](int item, bool can_lead) { return convoy.join(item, can_lead); };
    CHECK_FALSE(joins(1, false));
    CHECK_FALSE(joins(2, true));
    CHECK(joins(3, false));
    CHECK(joins(4, true));

    std::vector<int> sent;
    convoy.release([&](int item) {
        sent.push_back(item);
        if (item == 3) {
            CHECK(joins(5, true));
        }
    });
    CHECK(sent == std::vector{3, 4, 5});
    CHECK_FALSE(joins(6, false));
}
