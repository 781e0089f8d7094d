#include "mqtt/formats/busbar/result_chunker.hpp"
#include "support/catch.hpp"

using namespace busbar;
using mqtt::ResultChunker;

TEST_CASE("a large result without rows is split at its largest list, and the parts can be joined") {
    const bool keyed = GENERATE(false, true);
    Json bulk;
    for (int n = 0; n < 3000; ++n) {
        const Json item = std::string(static_cast<std::size_t>(n % 97), '"');
        keyed ? bulk.add("P" + std::to_string(n), item) : bulk.push_back(item);
    }
    const auto backup = Json::object({{"model", "dmg900"}, {"parameters", bulk}});
    const ResultChunker parts({.id = "job", .result = Json::object({{"backup", backup}})}, "asker",
                              60'000);
    REQUIRE(parts.count() > 4);

    Json joined;
    for (std::size_t index = 0; index < parts.count(); ++index) {
        const auto [offset, count] = parts.range(index);
        const auto first = parts.own_items().begin() + static_cast<std::ptrdiff_t>(offset);
        const auto text = parts.payload(index, {first, first + static_cast<std::ptrdiff_t>(count)});
        CHECK(text.size() <= 60'000);

        const auto part = Json::parse(text);
        CHECK(part["part"] == index + 1);
        CHECK(part["parts"] == parts.count());
        CHECK(part["request_id"] == "asker");
        CHECK(part["result"]["backup"]["model"] == "dmg900");
        const auto& slice = part["result"]["backup"]["parameters"];
        for (const auto& item : keyed ? Json::Array() : slice.items()) {
            joined.push_back(item);
        }
        for (const auto& [key, item] : keyed ? slice.members() : Json::Object()) {
            joined.add(key, item);
        }
    }
    CHECK(joined.dump() == bulk.dump());
}

TEST_CASE("a part holds at most 1,000 rows, however short") {
    ResultChunker parts({.id = "job", .rows_member = "entries", .rows = 2001}, Json(), 60'000);
    for (int n = 0; n < 2001; ++n) {
        parts.measure("1");
    }
    REQUIRE(parts.count() == 3);
    CHECK(parts.range(1).offset == 1000);
    CHECK(parts.range(2).count == 1);
    CHECK(Json::parse(parts.payload(2, {"1"}))["result"].dump() == R"({"entries":[1]})");
}
