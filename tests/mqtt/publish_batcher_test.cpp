#include "mqtt/client/publish_batcher.hpp"
#include "support/catch.hpp"

TEST_CASE("a batch keeps its order, also for messages that join while it is sent") {
    busbar::mqtt::PublishBatcher<int> batcher;
    const auto joins = [&batcher](int item, bool can_lead) { return batcher.join(item, can_lead); };
    CHECK_FALSE(joins(1, false));
    CHECK_FALSE(joins(2, true));
    CHECK(joins(3, false));
    CHECK(joins(4, true));

    std::vector<int> sent;
    batcher.release([&](int item) {
        sent.push_back(item);
        if (item == 3) {
            CHECK(joins(5, true));
        }
    });
    CHECK(sent == std::vector{3, 4, 5});
    CHECK_FALSE(joins(6, false));
}
